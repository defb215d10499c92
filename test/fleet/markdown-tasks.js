import test from 'ava';
import fc from 'fast-check';
import {looksLikeYaml} from '../../source/fleet/tasks/format.js';
import {parseMarkdownTasks} from '../../source/fleet/tasks/markdown.js';
import {planTasks} from '../../source/fleet/tasks/plan.js';
import {createRepository} from '../helpers/sandbox.js';

/** Each open task as `name text`, then `<name` for each that it waits for. */
function read(markdown) {
	const remarks = [];
	const tasks = planTasks('f', 'k', parseMarkdownTasks(markdown, remarks))
		.map(({name, text, after}) => [name, text, ...after.map(task => `<${task.name}`)].join(' '));
	return {tasks, remarks: remarks.map(({line, message}) => `${line}: ${message}`).join('\n')};
}

function verify(t, examples) {
	for (const [markdown, expected, remark = /^$/u] of examples) {
		const {tasks, remarks} = read(markdown);
		t.deepEqual(tasks, expected, markdown);
		t.regex(remarks, remark, markdown);
	}
}

test('numbered headings are tasks, or the sections of a list', t => {
	verify(t, [
		['# Plan\n## 1. Login\nText\n\n### How\nMore\n\n---\n## 2) Logout (after #1)\n## 3. [x] Old\n## End\nBye', ['1 Login\nText\n\n### How\nMore', '2 Logout <1']],
		['## 1. Add login\nText\n\n## 2. Add logout\n- redirect', ['1 Add login\nText', '2 Add logout\n- redirect'], /^1: each numbered heading was read as one task/u],
		['## Rules\n- Be brief\n### Task 1: Login\n- [ ] form\n### Task 2 - Logout', ['1 Login\n- [ ] form', '2 Logout'], /^2: .*passed over/u],
		['**1. Login**\nText\n\n**Hint**\n\n**2. Logout**', ['1 Login\nText\n\n**Hint**', '2 Logout']],
		['1. Login\n```\n## 2. Code\n```', ['1 Login\n```\n## 2. Code\n```']],
		['## 1. Backend\n- A\n## 2. Frontend\n- B', ['1 A', '2 B'], /^1: the list items were read as the tasks/u],
		['## 1. Overview\nText\n## 2. Work\n- A', ['1 A'], /list items were read/u],
		['# 1. Fix bugs\n- A\n- B', ['1 A', '2 B'], /list items were read/u],
	]);
});

test('rules and notes beside the list are no tasks', t => {
	verify(t, [
		['## Ground rules\n- Be brief\n\n## Tasks\n2. A\n3. B (after #2)', ['2 A', '3 B <2'], /^2: this list was read as notes/u],
		['- A\n\nNotes for all tasks:\n- Be brief', ['1 A'], /^4: .*notes/u],
		['- A\n\n**Out of scope**\n- [ ] B', ['1 A'], /^4: .*notes/u],
		['# Notes\n- A', ['1 A']],
		['# Notes\n## Server\n- A\n## Release notes\n- B', ['1 A', '2 B']],
		['## Search\n- [ ] A\n## Notes\n- [ ] B', ['1 A', '2 B']],
		['## Done\n- A\n## To do\n- B (after #1)', ['2 B'], /^2: .*read as done/u],
		['Mind this:\n- A\n\nThen:\n1. B', ['1 A', '2 B'], /^2: these bullets were read as tasks too/u],
		['1. A\n- x\n2. B\n- y', ['1 A\n- x', '2 B\n- y'], /^2: .*its details/u],
		['1. A\n- B', ['1 A', '2 B'], /^2: this bullet was read as a task/u],
		['1. A\n\nAbout A.\n\n2. B', ['1 A', '2 B'], /^3: this text was passed over/u],
	]);
});

test('open items under a ticked one are tasks, and the others keep their names', t => {
	verify(t, [
		['- [x] Server\n  - [x] Old\n    - [ ] A\n      more\n  - note\n  - [ ] B\n- [ ] C (after #1)', ['1.1 A\nmore', '1.2 B', '2 C <1.1 <1.2'], /^1: this item is ticked, but/u],
		['- [ ] A\n  - [ ] x', ['1 A\n- [ ] x'], /^1: .*read as its steps/u],
		['- ~~A~~\n- [-] B', ['2 [-] B'], /^1: .*struck out.*\n2: \[-\] was read as open/u],
	]);
});

test('odd spaces, markers and indents are read', t => {
	verify(t, [
		['1.\u00A0A\n2.\u00A0[x]\u00A0Old\n\u200B3.\u3000[\u00A0]\tB\n4.Add it\n5. [\u2713] Old\n6. \u2705 Old', ['1 A', '3 B', '4 Add it']],
		['\u001B[32m1. A\u001B[0m\n2. B', ['1 A', '2 B']],
		['\u2022 A\n\u2013 B\n[ ] C\n[x] Old\n- [x](url) D', ['1 A', '2 B', '3 C', '5 [x](url) D']],
		['Do these:\n\t- A\n\t\t- x\n\t- B', ['1 A\n- x', '2 B']],
		['Do these:\n    - A\n\n        - x\n\n    - B', ['1 A\n\n- x', '2 B']],
		['# One\n\n    3. A\n\n    4. B', ['3 A', '4 B']],
		['10. A\n  - x\n\n  text\n11. B', ['10 A\n- x\n\ntext', '11 B']],
		['1. A\n   ```\n- log\n   ```\n2. B', ['1 A\n   ```\n- log\n   ```', '2 B']],
		['````\n```\n- example\n```\n````\n<details>\n- A\n</details>', ['1 A']],
		['- A\n\n```\n- B', ['1 A'], /^3: a code fence is never closed/u],
		['- A\n<!-- later\n- B', ['1 A'], /^2: a comment is never closed/u],
	]);
});

test('a list gives the same tasks however it is spaced, and whatever stands around it', t => {
	const word = fc.stringMatching(/^[a-w]{1,8}$/u);
	const task = fc.record({title: word, details: fc.subarray(['more', '- a step', '```\n1. code\n```', '> said']), isDone: fc.boolean()});
	const style = fc.record({
		marker: fc.constantFrom('-', '*', '\u2022', '1.', '12)'),
		space: fc.constantFrom(' ', '  ', '\t', '\u00A0', '\u2003'),
		indent: fc.constantFrom('  ', '    ', '\t', '\u00A0\u00A0\u00A0'),
		gap: fc.constantFrom('\n', ' \n', '\n\n'),
		before: fc.constantFrom('', '# Plan\n', 'Tasks:\n', '---\ntags:\n- a\n---\n', '## Rules\n- Be brief\n## Work\n', '<!--\n- hidden\n-->\n'),
		after: fc.constantFrom('', '\n\nThanks.', '\n## Notes\n- A note', '\n\n```\n- example\n```'),
	});
	fc.assert(fc.property(fc.array(task, {minLength: 2}), style, (tasks, {marker, space, indent, gap, before, after}) => {
		const texts = tasks.map(({title, details}) => [title, ...details].join('\n'));
		const items = tasks.map(({isDone}, index) => [marker, isDone ? '[x]' : '[ ]', texts[index].replaceAll('\n', `\n${indent}`)].join(space));
		const found = parseMarkdownTasks(before + items.join(gap) + after);
		t.deepEqual(found, tasks.map(({isDone}, index) => ({
			name: String(index + 1), isDone, text: texts[index], after: [],
		})));
	}), {seed: 1, numRuns: 300});
});

test('YAML is told from Markdown by its text', t => {
	const yaml = ['- id: a\n  prompt: b', '  - id: a\n    prompt: b', '-\n  id: a\n  prompt: b', '# Ours\ntasks: # all\n- a', 'tasks: [a]', '- {prompt: a}', '["a"]', '[\n  {"prompt": "a"}]', '{"tasks": []}'];
	const markdown = ['- a\n- b', '[ ] a', '[x] a', '- check: the logs\n- b', '- Fix this:\n  ```\ntasks:\n  ```', 'Tasks:\n- a'];
	t.deepEqual([...yaml, ...markdown].filter(text => looksLikeYaml(text)), yaml);
});

test('a batch reads YAML on stdin, says which reading it took, and runs the open parts of a ticked item', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n'}});
	const fence = '```';
	const piped = await repo.sh(String.raw`printf -- '${fence}yaml\n- id: a\n  prompt: Fix #4\n- id: b\n  prompt: Old\n  done: true\n${fence}\n' | git ait batch - --dry-run --json -- true`);
	t.deepEqual(JSON.parse(piped).map(({prompt}) => prompt), ['Fix #4']);

	repo.write({'../tasks.md': '- [x] Server\n  - [ ] one\n- [ ] two (after #1)\n'});
	const {stdout, stderr} = await repo.ait('batch', '../tasks.md', '--json', '--', 'sh', '-c', 'touch "$AIT_PROMPT"; test -f one');
	t.regex(stderr, /tasks.md: line 1: this item is ticked, but has open items/u);
	t.deepEqual(JSON.parse(stdout).map(({failure}) => failure), [null, null]);
});
