import test from 'ava';
import fc from 'fast-check';
import {parseGitAiNote, sessionAt, sessionsIn} from '../../source/provenance/git-ai.js';
import {addGitAiNote, gitAiNote, gitAiSession} from '../helpers/git-ai.js';
import {createRepository} from '../helpers/sandbox.js';

const tables = {sessions: {s_1: gitAiSession('codex'), s_bad: {agent_id: 1}}, prompts: {abc1234: gitAiSession('cursor')}, humans: {h_1: {author: 'Person'}}};
const agents = {
	's_1::t_1': 'codex', 's_1::t_2': 'codex', abc1234: 'cursor', h_1: undefined,
};
const range = fc.tuple(fc.nat(12), fc.nat(12));
const entry = fc.tuple(fc.constantFrom(...Object.keys(agents), 's_bad::t_1', 's_gone::t_1', 'constructor', '__proto__'), fc.array(range, {minLength: 1, maxLength: 3}));
const blocks = fc.array(fc.tuple(fc.constantFrom('a', 'my file', 'é/"x"', '__proto__'), fc.array(entry, {minLength: 1, maxLength: 4})), {maxLength: 4});

const written = files => gitAiNote(files.flatMap(([path, entries]) => [
	path.includes(' ') ? `"${path}"` : path,
	...entries.map(([key, ranges]) => `  ${key} ${ranges.map(([start, end]) => start === end ? start : `${start}-${end}`).join(',')}`),
]), tables);

test('a line belongs to the last entry with a record, in the first block for its file', t => {
	fc.assert(fc.property(blocks, fc.constantFrom('\n', '\r\n'), (files, ending) => {
		const note = parseGitAiNote(written(files).replaceAll('\n', ending));
		for (const [path, entries] of new Map(files.toReversed())) {
			const expected = Array.from({length: 14}, () => undefined);
			for (const [key, [start, end]] of entries.filter(([key]) => Object.hasOwn(agents, key)).flatMap(([key, ranges]) => ranges.map(range => [key, range]))) {
				expected.fill(agents[key], start, end + 1);
			}

			t.deepEqual(expected.map((_, line) => sessionAt(note, path, line)?.agent), expected);
		}
	}), {seed: 1, numRuns: 200});
});

test('a note that is cut or has anything spliced in is read or refused, and never throws', t => {
	fc.assert(fc.property(blocks, fc.nat(400), fc.nat(20), fc.oneof(fc.string({unit: 'binary'}), fc.json()), (files, at, length, junk) => {
		const text = written(files);
		const note = parseGitAiNote(text.slice(0, at) + junk + text.slice(at + length));
		t.true(note === undefined || sessionsIn(note).every(({agent}) => typeof agent === 'string'));
	}), {seed: 1, numRuns: 500});
});

test('what git-ai refuses is refused, and a huge range costs nothing', t => {
	for (const rows of [['  abc1234 1'], ['a', '  abc1234'], ['a', '  abc1234 x'], ['a', '  abc1234 -1'], ['a', '  abc1234 4294967296']]) {
		t.is(parseGitAiNote(gitAiNote(rows, tables)), undefined);
	}

	t.is(parseGitAiNote(gitAiNote([], {schema_version: 'authorship/4.0.0'})), undefined);
	t.is(parseGitAiNote('a\n  abc1234 1\n'), undefined);
	t.like(sessionAt(parseGitAiNote(gitAiNote(['a', '  abc1234 1-4294967295,'], tables)), 'a', 4e9), {agent: 'cursor'});
});

test('why gives the prompt that a note holds, even in another note, and stats counts its lines', async t => {
	const repo = await createRepository(t);
	const record = {...gitAiSession('cursor'), messages: [{type: 'user', text: 'Write the cart'}, {type: 'assistant', text: 'Done'}]};
	await repo.commit({one: 'one\ntwo\n'});
	await addGitAiNote(repo, gitAiNote(['one', '  abc1234 1-2'], {prompts: {abc1234: record}}));
	await repo.commit({two: 'three\n'});
	await addGitAiNote(repo, gitAiNote(['two', '  abc1234 1']));
	await repo.commit({one: 'one\n'});

	t.regex(await repo.git('ait', 'why', 'two:1'), /Prompt +Write the cart/u);
	t.like(await repo.json('stats'), {groups: [{agent: 'cursor', landedLines: 3, survivingLines: 2}]});
});
