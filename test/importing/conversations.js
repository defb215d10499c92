import fs from 'node:fs';
import test from 'ava';
import {Conversation, personsFile, promptsOf} from '../helpers/conversation.js';
import {createRepository} from '../helpers/sandbox.js';

const day = 86_400_000;
const daysAgo = days => Date.now() - (days * day);

async function commitAt(repo, time, message) {
	const date = new Date(time).toISOString();
	await repo.sh('git add -A; git commit -qF -', {input: message, env: {GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date}});
}

/** Two old conversations, with a person's line between their commits. */
async function createPast(t, trailers = ['', '']) {
	const repo = await createRepository(t, {files: {'a.js': personsFile}});
	await repo.sh('git commit -q --amend --no-edit --date=2020-01-01', {env: {GIT_COMMITTER_DATE: '2020-01-01T00:00:00Z'}});
	const agents = [new Conversation(repo, {clock: () => daysAgo(9)}), new Conversation(repo, {clock: () => daysAgo(5)})];
	await agents[0].append('Add a login', 'a.js', 'const login = () => check(user);\n');
	await commitAt(repo, daysAgo(8), `Login\n\n${trailers[0]}`);
	await repo.sh('echo "const mine = 3;" >>a.js');
	await agents[1].append('Add a logout', 'a.js', 'const logout = () => forget(user);\n');
	await commitAt(repo, daysAgo(4), `Logout\n\n${trailers[1]}`);
	for (const [index, {file}] of agents.entries()) {
		fs.utimesSync(file, new Date(), new Date(daysAgo([9, 5][index])));
	}

	return {repo, agents};
}

const expected = [null, null, 'Add a login', null, 'Add a logout'];

test('old transcripts are matched with the history, once, and stay here until they are shared', async t => {
	const {repo, agents} = await createPast(t);
	await repo.withOrigin();
	const transcripts = () => agents.map(({file}) => fs.readFileSync(file, 'utf8'));
	const before = transcripts();
	await repo.json('init');
	t.like(await repo.json('import', 'claude', '--dry-run'), {sources: [{source: 'claude-code', attempts: 2}]});
	t.deepEqual(await repo.json('list'), []);

	t.regex(await repo.git('ait', 'import'), /^claude-code: 2 new attempts\n/u);
	t.deepEqual(await promptsOf(repo, 'a.js'), expected);
	t.like(await repo.json('import'), {sources: [{attempts: 0, known: 2}]});
	t.deepEqual(transcripts(), before);
	t.like(await repo.json('push'), {sent: []});

	t.like(await repo.json('import', '--share'), {shared: 2});
	await repo.json('push');
	const colleague = await repo.colleague();
	await colleague.json('fetch');
	t.deepEqual(await promptsOf(colleague, 'a.js'), expected);
});

test('Entire\'s checkpoints are read from a remote\'s branch, with transcripts from another machine or none', async t => {
	const {repo, agents} = await createPast(t, ['Entire-Checkpoint: ab0123456789', 'Entire-Checkpoint: cd0123456789']);
	const metadata = id => JSON.stringify({
		session_id: id, agent: 'Claude Code', created_at: new Date(daysAgo(6)).toISOString(), files_touched: ['a.js'], token_usage: {input_tokens: 5, output_tokens: 7},
	});
	repo.at('../checkpoints').write({
		'ab/0123456789/metadata.json': '{}',
		'ab/0123456789/0/metadata.json': metadata(agents[0].id),
		'ab/0123456789/0/full.jsonl': fs.readFileSync(agents[0].file, 'utf8').replaceAll(repo.root, '/elsewhere/project'),
		'cd/0123456789/2/metadata.json': metadata('without-transcript'),
		'cd/0123456789/2/prompt.txt': 'Add a logout',
		'ef/0123456789/0/metadata.json': 'damaged',
	});
	await repo.sh(`rm -r ~/.claude; (cd ../checkpoints; git init -q; git add -A; git commit -qm Checkpoints)
		git fetch -q ../checkpoints main:refs/remotes/origin/entire/checkpoints/v1`);

	t.like(await repo.json('import', 'entire'), {sources: [{attempts: 2}]});
	t.deepEqual(await promptsOf(repo, 'a.js'), [null, null, 'Add a login', null, null]);
	t.like(await repo.json('why', 'HEAD'), {attempts: [{agent: 'claude-code', prompt: 'Add a logout', usage: {outputTokens: 7}}]});
	t.like(await repo.json('import', 'entire'), {sources: [{attempts: 0, known: 2}]});
});

test('a source that is unknown or absent is named', async t => {
	const repo = await createRepository(t);
	const results = await Promise.all(['codx', 'entire', 'ait-vcs'].map(async source => repo.ait('import', source)));
	t.deepEqual(results.map(({exitCode}) => exitCode), [2, 1, 1]);
	t.regex(results.map(({stderr}) => stderr).join(''), /did you mean codex.*no branch entire.*no database of ait-vcs/su);
	t.is(await repo.git('ait', 'import'), 'Found nothing to import.');
});

test('an older Codex\'s edits are read from the model\'s calls, once, and only if they were made', async t => {
	const repo = await createRepository(t, {files: {'a.js': personsFile}});
	const line = (type, payload) => `${JSON.stringify({timestamp: new Date().toISOString(), type, payload})}\n`;
	const patch = (id, body, output, ...between) => [
		line('response_item', {
			type: 'custom_tool_call', call_id: id, name: 'apply_patch', input: `*** Begin Patch\n${body}\n*** End Patch`,
		}),
		...between,
		line('response_item', {type: 'custom_tool_call_output', call_id: id, output}),
	];
	const success = JSON.stringify({output: 'Success. Updated the following files:\n'});
	const ended = line('event_msg', {
		type: 'patch_apply_end', call_id: '3', success: true, changes: {'c.js': {type: 'add', content: 'const told = 1;\n'}},
	});
	repo.write({
		'../home/.codex/sessions/2026/01/02/rollout-old.jsonl': [
			line('session_meta', {id: 'old', cwd: repo.root}),
			line('event_msg', {type: 'user_message', message: 'Patch it'}),
			...patch('1', '*** Update File: a.js\n const alsoPerson = 2;\n+const patched = 3;\n*** Add File: b.js\n+const added = 1;', success),
			...patch('2', '*** Update File: a.js\n@@\n const patched = 3;\n+const mine = 4;', 'patch rejected by user'),
			...patch('3', '*** Add File: c.js\n+const told = 1;', success, ended),
		].join(''),
		'a.js': `${personsFile}const patched = 3;\nconst mine = 4;\n`,
		'b.js': 'const added = 1;\n',
	});
	await repo.sh('git add -A; git commit -qm Patched; git ait import codex');

	t.deepEqual([await promptsOf(repo, 'a.js'), await promptsOf(repo, 'b.js')], [[null, null, 'Patch it', null], ['Patch it']]);
	t.like(await repo.json('list'), [{toolCalls: 3, filesWritten: ['a.js', 'b.js', 'c.js']}]);
});
