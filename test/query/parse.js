import test from 'ava';
import fc from 'fast-check';
import {queryFilter} from '../../source/query/filter.js';
import {parseQuery} from '../../source/query/parse.js';
import {pathMatcher, scopesOverlap} from '../../source/query/paths.js';

const subject = {
	id: '01kabcdefgh', title: 'Fix Auth "now"', agent: 'codex', status: 'applied', exitCode: 0, model: null, filesChanged: ['src/a.ts', 'b'], filesRead: ['c'], commits: ['abcdef012'], startedAt: Date.parse('2026-01-31T12:00'), endedAt: Date.parse('2026-01-31T12:02'), author: 'A B <a@b.c>', usage: {inputTokens: 5},
};

test('each comparison means what it says', t => {
	const yes = [
		'intent ~ "AUTH"',
		String.raw`intent = "Fix Auth \"now\""`,
		'intent ~ \'"now"\'',
		'agent in (aider, \'codex\')',
		'agent NOT IN ("aider")',
		'verified_status = promoted',
		'files_changed = "b" and files != c and files_touched = c',
		'model = null AND model != "x"',
		'exitCode <= 0',
		'duration > 1m AND duration = 120 AND observed.duration_ms = 120000',
		'started_at = 2026-01-31 AND start <= 2026-01-31 AND NOT start > 2026-01-31 AND end >= "2026-01-31T12:02"',
		'id = defgh AND commit_oid = abcdef',
		'author = "a@b.c"',
		'tokens = 5',
		'agent = codex OR agent = x AND status = x',
		'NOT agent = x AND status = applied',
	];
	const no = ['intent = "fix auth"', 'model ~ ""', 'output_tokens < 1', 'files != b', '(agent = codex OR agent = x) AND status = x', 'NOT agent = codex AND status = x', 'agent = "null"'];
	t.deepEqual([...yes, ...no].filter(query => queryFilter(query).matches(subject)), yes);
});

test('a mistake gets a caret under its spot', t => {
	const mistake = t.throws(() => queryFilter('intent ~ "漢字" AND agnet = x'));
	t.like(mistake, {message: 'There is no field "agnet"; did you mean agent?', hint: `  intent ~ "漢字" AND agnet = x\n${' '.repeat(22)}^^^^^`, exitCode: 2});
	for (const [query, message] of [['agent = "x', /never closed/u], ['agent =', /a value, but the query ends/u], ['(agent = x', /or \)/u], ['tokens > many', /takes a number/u], ['start > 2026-02-30', /takes a time/u], ['agent > x', /is text/u], ['agent = x y', /AND, OR/u], ['('.repeat(5000), /nested more than 50/u], ['NOT '.repeat(2000), /nested/u], ['x'.repeat(10_001), /longer than the limit/u]]) {
		t.throws(() => queryFilter(query), {message});
	}
});

const {tree} = fc.letrec(tie => ({
	tree: fc.oneof({maxDepth: 5}, fc.record({text: fc.string({unit: 'grapheme'}), quote: fc.constantFrom('"', '\''), isTrue: fc.boolean()}), fc.record({not: tie('tree')}), fc.record({join: fc.constantFrom('AND', 'and', 'OR', 'Or'), left: tie('tree'), right: tie('tree')})),
}));

/** With only the parentheses that SQL's precedence needs. */
function spell({text, quote, isTrue, not, join, left, right}, above = 0) {
	if (join) {
		const level = join.length === 3 ? 2 : 1;
		const whole = `${spell(left, level)} ${join} ${spell(right, level)}`;
		return level < above ? `(${whole})` : whole;
	}

	return not ? `NOT ${spell(not, 3)}` : `agent ${isTrue ? '!=' : '='} ${quote}-${text.replaceAll(/["'\\]/gu, String.raw`\$&`)}${quote}`;
}

const truthOf = ({isTrue, not, join, left, right}) => join ? [left, right][join.length === 3 ? 'every' : 'some'](side => truthOf(side)) : isTrue ?? !truthOf(not);

test('any expression is read with SQL\'s precedence', t => {
	fc.assert(fc.property(tree, expression => t.is(queryFilter(spell(expression)).matches(subject), truthOf(expression))), {seed: 1, numRuns: 500});
});

test('any text in quotes comes back as it was, and any query is read or refused', t => {
	fc.assert(fc.property(fc.string({unit: 'binary'}), text => t.is(parseQuery(`a = '${text.replaceAll('\\', '\\\\').replaceAll('\'', '\'\'')}'`).values[0].text, text)), {seed: 1, numRuns: 300});
	const word = fc.oneof(fc.constantFrom('agent', 'tokens', 'start', 'duration', '=', '<', '~', '!', 'IN', 'NOT', 'AND', '(', ')', ',', '"', 'null', '1', '\u001B[2J'), fc.string());
	fc.assert(fc.property(fc.array(word), words => {
		try {
			return typeof queryFilter(words.join(' ')).matches(subject) === 'boolean';
		} catch (error) {
			return error.exitCode === 2 && !`${error.message}${error.hint}`.includes('\u001B');
		}
	}), {seed: 1, numRuns: 3000});
});

test('globs cover folders, and scopes overlap unless they cannot', t => {
	t.deepEqual(['src/a/b.ts', 'src2/c', '.env', 'x.md', 'd/x.md', '[id].ts'].filter(file => pathMatcher(['./src/', '*.md', '[id].ts'])(file)), ['src/a/b.ts', 'x.md', '[id].ts']);
	const pairs = [['src/**', 'src/a.ts'], ['src', 'src/a/**'], ['**/*.ts', 'lib/**'], ['a', 'a'], ['src/a/**', 'src/b/**'], ['src/*.ts', 'src/*.css'], ['src', 'src2'], ['*.md', 'src/a.ts']];
	t.deepEqual(pairs.map(([a, b]) => scopesOverlap([a], [b])), [true, true, true, true, false, false, false, false]);
});
