import test from 'ava';
import {plantLinks} from '../helpers/planted-attempts.js';
import {createRepository} from '../helpers/sandbox.js';

const usage = (inputTokens, outputTokens) => ['conversation', {
	part: '1', agent: 'codex', prompts: [], usage: {inputTokens, outputTokens}, toolCalls: 0, filesRead: [], filesWritten: [], commands: [],
}];

const rangesIn = ({files}) => Object.fromEntries(files.map(({path, conversations}) =>
	[path, conversations.map(({ranges}) => ranges.map(range => `${range.start_line}-${range.end_line}`).join(','))]));

test('export gives the lines of each commit as Agent Trace records', async t => {
	const repo = await createRepository(t, {files: {a: '1\n2\n3\n'}});
	t.like(await repo.ait('export'), {exitCode: 0, stdout: '', stderr: 'No recorded attempt wrote a line in these commits.\n'});
	const whole = await repo.commit({a: '++ b/x\n1\n3\n4\n5', 'é x': 'x\n', binary: '\0\n'});
	await repo.sh('git checkout -qb side');
	const mixed = await repo.commit({c: '1\n2\n3\n4\n'});
	await repo.sh(String.raw`git checkout -q main; git merge -q --no-ff --no-commit side; printf '0\n1\n2\n3\n4\n' >c; git commit -qam Merge`);
	const merge = await repo.head();
	const id = await plantLinks(repo, '1', [{commit: whole}, {commit: merge}], {agent: 'claude-code', model: 'claude-opus-4', prompt: 'Private words'});
	await plantLinks(repo, '2', [{commit: mixed, lines: [{path: 'c', ranges: [[1, 1]]}]}]);
	await plantLinks(repo, '3', [{commit: mixed, lines: [{path: 'c', ranges: [[3, 1e15]]}, {path: 'absent', ranges: [[1, 1]]}]}], {agent: 'aider', model: 'local'});

	const text = await repo.git('ait', 'export', '--format', 'agent-trace');
	const records = text.split('\n').map(line => JSON.parse(line));
	t.deepEqual(records.map(record => [record.vcs.revision, rangesIn(record)]), [[whole, {a: ['1-1,4-5'], 'é x': ['1-1']}], [mixed, {c: ['3-4', '1-1']}], [merge, {c: ['1-1']}]]);
	t.like(records[0], {
		version: '0.1.0', vcs: {type: 'git'}, tool: {name: 'git-ait'}, files: [{conversations: [{url: `git-ait:attempt/${id}`, contributor: {type: 'ai', model_id: 'anthropic/claude-opus-4'}}]}],
	});
	t.deepEqual(records[1].files[0].conversations.map(({contributor}) => contributor), [{type: 'ai', model_id: 'local'}, {type: 'unknown'}]);
	t.regex(records[0].id, /^[\da-f]{8}-[\da-f]{4}-5[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/u);
	t.regex(records[0].timestamp, /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/u);
	t.is(new Set(records.map(record => record.id)).size, 3);
	t.false(text.includes('Private words'));
	t.deepEqual(await repo.json('export', 'HEAD~..side'), [records[1]]);
});

test('stats counts attempts, tokens and the lines that survive edits, renames and deletions', async t => {
	const repo = await createRepository(t);
	t.like(await repo.json('stats'), {total: {attempts: 0, applyRate: null, usage: null}, groups: [undefined]});
	const codex = {agent: 'codex', model: 'gpt-5'};
	const commit = await repo.commit({c: 'one\ntwo\nthree\nfour\nfive\n', d: 'gone\n', e: 'mine\ntheirs\n'});
	const lines = [{path: 'c', ranges: [[1, 5]]}, {path: 'd', ranges: [[1, 1]]}, {path: 'e', ranges: [[2, 2]]}];
	const captured = ['captured', {
		base: commit, head: 'b'.repeat(40), commits: [], files: [],
	}];
	await plantLinks(repo, '1', [{
		commit, lines, head: 'b'.repeat(40), holds: 'all',
	}], {...codex, events: [captured, usage(12_000, 5)]});
	await plantLinks(repo, '2', [], {...codex, events: [usage(1000, 2), ['discarded', {}]]});
	await plantLinks(repo, '3', [], {...codex, events: [['started', {}]]});
	await repo.run('echo x >>a', '--apply', 'auto');
	await repo.sh('git mv c moved; git rm -q d');
	await repo.commit({moved: 'one\ntwo\nthree\nfour\nFIVE\n'});

	t.deepEqual(await repo.git('ait', 'stats'), [
		'AGENT  MODEL  ATTEMPTS  APPLIED  TOKENS IN  OUT  LINES  SURVIVING',
		'codex  gpt-5         3   1  50%        13K    7      7     5  71%',
		'shell  -             1   1 100%          -    -      1     1 100%',
		'Total                4   2  67%        13K    7      8     6  75%',
	].join('\n'));
	t.like(await repo.json('stats', commit), {
		commit,
		groups: [{
			...codex, running: 1, discarded: 1, applyRate: 0.5, usage: {inputTokens: 13_000, cachedTokens: null}, landedLines: 7, survivingLines: 7,
		}, {landedLines: 0, usage: null}],
	});
	t.like(await repo.json('stats', '--since', '1d'), {total: {attempts: 1, survivingLines: 1}});
	t.like(await repo.json('stats', '--no-lines'), {total: {attempts: 4, survivingLines: null}});
});
