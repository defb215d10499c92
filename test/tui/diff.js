import {Buffer} from 'node:buffer';
import test from 'ava';
import fc from 'fast-check';
import stringWidth from 'string-width';
import {pickFiles} from '../../source/attempts/review/pick.js';
import {gitReader} from '../../source/git/readers/git.js';
import {openRepository} from '../../source/git/repository.js';
import {changedWords, pairLines} from '../../source/tui/diff/pairs.js';
import {shownText, wrapStretches} from '../../source/tui/spans.js';
import {createRepository, enterSandbox} from '../helpers/sandbox.js';

enterSandbox(test);

test('wrapping loses nothing, and no line is too wide', t => {
	const text = fc.array(fc.constantFrom('a', 'word', ' ', '\t', '漢', '👩‍💻', 'é', '\u001B'), {maxLength: 60}).map(parts => shownText(parts.join('')));
	fc.assert(fc.property(text, fc.integer({min: 2, max: 30}), (shown, width) => {
		const lines = wrapStretches(shown, width, 1000).map(({start, end}) => shown.slice(start, end));
		t.is(lines.join(''), shown);
		t.true(lines.every(line => stringWidth(line) <= width));
	}), {seed: 16});
});

test('pairing keeps every line of both versions, in order', t => {
	const line = fc.record({kind: fc.constantFrom('added', 'removed', 'context'), text: fc.constantFrom('a b', 'a c', 'x', '')});
	fc.assert(fc.property(fc.array(line, {maxLength: 30}), lines => {
		const pairs = pairLines(lines);
		t.deepEqual(pairs.flatMap(({before}) => before ?? []), lines.filter(({kind}) => kind !== 'added'));
		t.deepEqual(pairs.flatMap(({after}) => after ?? []), lines.filter(({kind}) => kind !== 'removed'));
	}), {seed: 16});
});

test('a changed line is paired with the one most like it, and only its changed words are marked', t => {
	const lines = [{kind: 'removed', text: 'return add(a, b);'}, {kind: 'added', text: '// A comment'}, {kind: 'added', text: 'return sum(a, b);'}];
	t.deepEqual(pairLines(lines), [{before: undefined, after: lines[1]}, {before: lines[0], after: lines[2]}]);
	t.deepEqual(changedWords('return sum(a, b);', 'return add(a, b);'), [{start: 7, end: 10}]);
	t.deepEqual(changedWords('something else', 'return add(a, b);'), []);
});

test('each choice of hunks gives exactly those, byte for byte', async t => {
	const middle = 'same\r\n'.repeat(10);
	const content = ([first, second, third]) => Buffer.from(`${first ? 'new \u00E9\r\n' : ''}${middle}${second ? '' : 'gone\n'}${middle}${third ? 'end\n' : 'end'}`, 'latin1');
	const repo = await createRepository(t, {files: {f: content([])}});
	const range = {from: await repo.head(), to: await repo.commit({f: content([true, true, true])})};
	const repository = await openRepository(repo.root);
	const {files: [{hunks}]} = await gitReader(repository).diff(range.from, range.to);
	t.is(hunks.length, 3);
	for (let bits = 0; bits < 8; bits++) {
		const chosen = [...bits.toString(2).padStart(3, '0')].map(bit => bit === '1');
		const {to} = await pickFiles(repository, range, [{path: 'f', hunks: hunks.filter((_, index) => chosen[index])}]);
		t.is(await repo.git('rev-parse', `${to}:f`), await repo.must('git', ['hash-object', '--stdin'], {input: content(chosen)}));
	}
});
