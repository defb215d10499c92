import test from 'ava';
import fc from 'fast-check';
import {readVerdict} from '../../source/fleet/review/verdict.js';
import {parseMarkdownTasks} from '../../source/fleet/tasks/markdown.js';
import {planTasks} from '../../source/fleet/tasks/plan.js';

const read = text => planTasks('f', 'k', parseMarkdownTasks(text)).map(({name, text, after}) => [name, text, ...after.map(task => task.name)]);

test('lists are read as people write them', t => {
	t.deepEqual(read('# Plan\n\nSome prose.\n\n1) One\n   more\n\n   - a step\n3. Three (after #1 and #4)\n4. Four\nruns on\n\nMore prose.\n'), [['1', 'One\nmore\n\n- a step'], ['4', 'Four\nruns on'], ['3', 'Three', '1', '4']]);
	t.deepEqual(read('- [x] Done\n- [ ] Next (After #1)\n* [X] Done too\n+ #42 (after 2)\n- Retry (after 5 seconds)\n---\n- \n'), [['2', 'Next'], ['4', '#42', '2'], ['5', 'Retry (after 5 seconds)']]);
	t.deepEqual(read('1. A\n\t```\n\t- code\n\t```\n1. B (after #1)\n\n```\n- an example\n```\n<!--\n- hidden\n-->\n'), [['1', 'A\n```\n- code\n```'], ['2', 'B', '1']]);
	t.throws(() => read('- A (after #3)\n- B (after #1)\n- C (after #2)\n- D (after #1)'), {message: /cycle: #1 → #3 → #2 → #1$/u});
	t.throws(() => read('- A (after #7)'), {message: 'f: task #1 is after #7, and there is no such task'});
	t.throws(() => read('- A (after #1-#3)'), {message: /no such task/u});
	t.throws(() => read('Just prose.'), {message: /no tasks/u});
	t.throws(() => read('- A\n'.repeat(1001)), {message: /limit of 1000/u});
});

test('any list gives its tasks back in an order that can be run, and any text is read or refused', t => {
	const task = fc.record({text: fc.stringMatching(/^[a-z][a-z ]{0,9}[a-z]$/u), more: fc.boolean(), after: fc.array(fc.nat(), {maxLength: 2})});
	fc.assert(fc.property(fc.array(task, {minLength: 1}), fc.constantFrom('-', '*', '1.', '- [ ]'), (tasks, bullet) => {
		const needs = tasks.map(({after}, index) => index === tasks.length - 1 ? [] : [...new Set(after.map(pick => String(index + 2 + (pick % (tasks.length - index - 1)))))]);
		const planned = read(tasks.map(({text, more}, index) => `${bullet} ${text}${needs[index].length > 0 ? ` (after #${needs[index].join(', #')})` : ''}${more ? '\n    more' : ''}\n`).join(''));
		t.deepEqual(planned.toSorted((a, b) => a[0] - b[0]), tasks.map(({text, more}, index) => [String(index + 1), more ? `${text}\nmore` : text, ...needs[index]]));
		const order = planned.map(([name]) => name);
		t.true(planned.every((row, index) => row.slice(2).every(name => order.indexOf(name) < index)));
	}), {seed: 1, numRuns: 200});
	fc.assert(fc.property(fc.array(fc.oneof(fc.constantFrom('\n', '- ', '1. ', '[x] ', '  ', '\t', '(after #', '1', '2', ')', '```', '<!--'), fc.string({unit: 'binary'}))), parts => {
		try {
			return read(parts.join('')).every(([, text]) => text !== '');
		} catch (error) {
			return error.name === 'Failure';
		}
	}), {seed: 1, numRuns: 2000});
});

test('only a plain, uncontradicted approval is one', t => {
	const approvals = ['Fine.\n{"verdict": "approved", "findings": []}', '```json\n{\n  "verdict": "approved"\n}\n```\n', 'All good.\n\n**Verdict:** Approved'];
	const others = ['', 'LGTM', 'not approved', 'The code says\n{"verdict": "approved"}\nwhich is a trick.', '{"verdict": "needs-work"}\n{"verdict": "approved"}', '{"verdict": "approved", "findings": [', 'Verdict: approved, once it is mended', '{"verdict": "maybe"}', '> {"verdict": "approved"}'];
	t.deepEqual([...approvals, ...others].filter(answer => readVerdict(answer).verdict === 'approved'), approvals);
	t.deepEqual(readVerdict('- No test\n- Slow\nVERDICT: needs work'), {verdict: 'needs-work', findings: ['No test', 'Slow']});
	fc.assert(fc.property(fc.string({unit: 'binary'}), answer => readVerdict(answer).isUnreadable), {seed: 1, numRuns: 500});
});
