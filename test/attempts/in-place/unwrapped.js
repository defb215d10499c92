import test from 'ava';
import {repositoryWithAgent} from '../../helpers/agent.js';
import {until} from '../../helpers/sandbox.js';

/** As by a release that did not record conversations in place. */
const setUpEarlier = async repo => repo.sh('git ait init; rm .git/ait-in-place');

// Git waits for the hook for ten seconds only, which a busy machine can exceed.
const settled = async (repo, commit = 'HEAD') => until(async () => repo.git('notes', '--ref=ait', 'show', commit).catch(() => ''), `a note on ${commit}`);
const waiting = 'until git notes --ref=ait show HEAD >/dev/null 2>&1; do sleep 0.1; done';

test('an agent that commits in the checkout makes one applied attempt for each conversation', async t => {
	const repo = await repositoryWithAgent(t);
	await setUpEarlier(repo);
	const person = 'echo mine >mine; git add mine; env -u CLAUDECODE git commit -qm Person';
	const script = `echo 1 >>a; git commit -qam One; ${waiting}; ${person}; echo 2 >>b; git commit -qam Two; ${waiting}; echo 3 >>b; git commit -qa --amend --no-edit; ${waiting}`;

	await repo.must('claude', ['-p', 'Fix token expiry'], {env: {SCRIPT: script}});

	const [one, mine, two] = [await repo.git('rev-parse', 'HEAD~2'), await repo.git('rev-parse', 'HEAD~'), await repo.head()];
	const attempts = await repo.json('list');
	t.is(attempts.length, 1);
	t.like(attempts[0], {
		status: 'applied',
		agent: 'claude-code',
		unwrapped: true,
		intent: {title: 'Fix token expiry'},
		prompts: ['Fix token expiry'],
		usage: {outputTokens: 1},
		commits: [one, two],
		exitCode: null,
		workspace: null,
	});
	t.is(await repo.sh('git ait diff --name-only'), 'a\nb');
	t.is(await settled(repo, one), `ait: ${attempts[0].id} claude-code Fix token expiry`);
	t.deepEqual(await repo.json('why', mine), {commit: mine, attempts: []});

	await repo.must('claude', ['-p', 'Something else'], {env: {SCRIPT: 'echo 4 >>a; git commit -qam Three'}});
	await settled(repo);
	t.like(await repo.json('list'), [{intent: {title: 'Something else'}}, {id: attempts[0].id}]);
});

test('other people\'s work that an agent only carries is not taken for its own', async t => {
	const repo = await repositoryWithAgent(t);
	await setUpEarlier(repo);
	await repo.sh('git switch -qc side; echo s >s; git add s; git commit -qm Side; git switch -q main; echo m >m; git add m; git commit -qm Mine');
	const attempt = await repo.run('echo x >>a');
	const asAgent = {env: {CODEX_THREAD_ID: 'thread-1'}};

	await repo.sh('git commit -q --amend -m Reworded; git cherry-pick side; git merge -q --no-edit side; git ait apply', asAgent);
	t.deepEqual(await repo.refs('refs/ait/attempts'), [`refs/ait/attempts/${attempt.id}`]);

	await repo.sh('echo own >>b; git commit -qam "No transcript"', asAgent);
	await settled(repo);
	t.like(await repo.json('why'), {attempts: [{agent: 'codex', intent: {title: 'No transcript'}, prompt: null}]});
});
