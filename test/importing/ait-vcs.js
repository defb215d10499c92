import {promptsOf} from '../helpers/conversation.js';
import {snapshot} from '../helpers/hooks.js';
import {createRepository} from '../helpers/sandbox.js';
import {keepingLog, sqliteTest, tablesAsSql} from '../helpers/sqlite.js';

const ulid = ending => `01K${ending.padStart(23, '0')}`;
const theirId = ending => `root:nonce:${ulid(ending)}`;
const time = '2026-01-02T03:04:05Z';

async function createWithDatabase(t) {
	const repo = await createRepository(t, {files: {a: 'a\n', '.gitignore': '.ait\n'}});
	const base = await repo.head();
	await repo.sh('echo promoted >p; git add p; git commit -qm Promoted; git worktree add -q --detach .ait/workspaces/attempt-3 HEAD~; echo loose >.ait/workspaces/attempt-3/loose');
	const attempt = (ending, verified, more) => ({
		id: theirId(ending), intent_id: theirId('A'), agent_harness: 'claude-code', base_ref_oid: base, started_at: time, ended_at: time, reported_status: 'finished', verified_status: verified, ownership_token: 'their-token', ...more,
	});
	const note = (id, source, active) => ({
		id: `note:${id}`, created_at: time, body: `Note ${id}`, source, active,
	});
	const tables = {
		meta: [{key: 'schema_version', value: '8'}],
		intents: [['A', 'running'], ['B', 'superseded']].map(([ending, status]) => ({
			id: theirId(ending), title: `Intent ${ending}`, status, created_at: time, tags_json: '["auth"]',
		})),
		intent_edges: [{parent_intent_id: theirId('B'), child_intent_id: theirId('A'), edge_type: 'superseded_by'}],
		attempts: [
			attempt('1', 'promoted', {result_promotion_ref: 'refs/heads/main'}),
			attempt('2', 'discarded'),
			attempt('3', 'failed', {result_exit_code: 3, workspace_ref: '/elsewhere/.ait/workspaces/attempt-3'}),
			attempt('4', 'pending', {reported_status: 'running'}),
		],
		attempt_commits: [['1', await repo.head()], ['2', 'f'.repeat(40)]].map(([ending, oid]) => ({attempt_id: theirId(ending), commit_oid: oid, base_commit_oid: base})),
		evidence_summaries: [{attempt_id: theirId('1'), raw_prompt_ref: '.ait/prompts/1.txt'}, {attempt_id: theirId('3'), raw_prompt_ref: '../outside.txt'}],
		memory_notes: [note(1, 'manual', 1), note(2, 'manual', 0), note(3, 'attempt-memory:x', 1)],
	};
	repo.write({'.ait/prompts/1.txt': '# one\n# two\n\n/usr/bin/claude -p \'Promote it\'\n', '../outside.txt': 'claude -p OUTSIDE'});
	await repo.must('sqlite3', ['.ait/state.sqlite3'], {input: keepingLog(tablesAsSql(tables))});
	return repo;
}

sqliteTest('attempts, intents and people\'s notes come in once, and the source stays as it was', async t => {
	const repo = await createWithDatabase(t);
	const before = snapshot(repo, '.ait');
	const counts = {attempts: 3, intents: 2, notes: 1};
	t.like(await repo.json('import', 'ait-vcs', '--dry-run'), {sources: [counts]});
	t.is(await repo.sh('git for-each-ref "refs/ait*/**"'), '');

	const {sources: [tally]} = await repo.json('import', 'ait-vcs');
	t.like(tally, counts);
	t.regex(tally.remarks.join('\n'), /schema 8.*no longer has the code.*still open/su);
	const show = async ending => repo.json('show', ulid(ending).toLowerCase());
	t.like(await show('1'), {status: 'applied', agent: 'claude-code', intent: {title: 'Intent A'}});
	t.like(await show('2'), {status: 'discarded'});
	t.like(await show('3'), {status: 'failed', exitCode: 3, files: [{path: 'loose'}]});
	t.deepEqual(await promptsOf(repo, 'p'), ['Promote it']);
	t.regex(await repo.git('ait', 'intent', 'list'), /superseded.*Intent B/u);
	t.regex(await repo.git('ait', 'memory', 'note', 'list'), /Note 1/u);
	t.notRegex(await repo.allObjects(), /their-token|OUTSIDE|Note [23]/u);

	t.like(await repo.json('import'), {sources: [{attempts: 0, intents: 0, notes: 0}]});
	t.deepEqual(snapshot(repo, '.ait'), before);
});

sqliteTest('they are pushed only after --share', async t => {
	const repo = await createWithDatabase(t);
	const origin = await repo.withOrigin();
	await repo.sh('git ait import; git ait push');
	t.is(await origin.sh('git for-each-ref refs/ait refs/notes'), '');

	await repo.sh('git ait import ait-vcs --share; git ait push');
	const colleague = await repo.colleague();
	await colleague.json('fetch');
	t.deepEqual(await promptsOf(colleague, 'p'), ['Promote it']);
	t.regex(await colleague.git('ait', 'memory', 'note', 'list'), /Note 1/u);
});
