import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';

async function conflicted(t) {
	const repo = await createRepository(t);
	const attempt = await repo.run('echo agent >a; git commit -qam One; echo agent >>b; git commit -qam Two');
	const tip = await repo.commit({a: 'mine\n'});
	await repo.sh('git config commit.gpgSign true; git config gpg.program false; git config rebase.updateRefs true; git config core.editor false');
	await repo.git('branch', 'bystander', attempt.commits[0]);
	return {
		repo, attempt, tip, workspace: repo.at(attempt.workspace),
	};
}

test('a clean rebase moves the attempt and its workspace, and sets aside an ignored file in the way', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', '.gitignore': '*.db\n'}});
	const attempt = await repo.run('echo agent >>a; echo precious >seed.db');
	await repo.sh('echo tracked >seed.db; git add -f seed.db; git commit -qm Seed');
	const before = await repo.state();

	const rebased = await repo.json('rebase', 'latest', '--onto', 'main');

	t.like(rebased, {base: await repo.head(), files: attempt.files, conflicts: []});
	t.is(await repo.at(attempt.workspace).head(), rebased.head);
	t.is(repo.read(`.git/ait-kept/${attempt.id}/seed.db`), 'precious\n');
	t.not(await repo.git('for-each-ref', '--contains', attempt.head), '');
	t.deepEqual(await repo.state(), before);
});

test('a copied file that the new base tracks is not taken for a deletion', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', '.gitignore': '.env*\n'}});
	repo.write({'.env.test': 'MODE=test\n'});
	await repo.run('echo agent >>a');
	await repo.sh('git add -f .env.test; git commit -qm Track');

	await repo.json('rebase');

	t.like(await repo.json('apply'), {files: [{path: 'a'}]});
	t.is(await repo.git('show', 'HEAD:.env.test'), 'MODE=test');
});

test('conflicts are resolved in the workspace, and markers never become the result', async t => {
	const {repo, attempt, tip, workspace} = await conflicted(t);
	const before = await repo.state();

	const {exitCode, stderr} = await repo.ait('rebase', attempt.shortId, '--onto', 'main');
	t.is(exitCode, 1);
	t.regex(stderr, /stopped on conflicts in its workspace:\n {2}a\n/u);
	t.regex(workspace.read('a'), /^<{7} /u);
	t.like(await repo.ait('rebase', '--continue'), {exitCode: 1});
	const held = await repo.ait('apply');
	t.regex(held.stderr, /its rebase has stopped on a conflict/u);
	t.like(await repo.json('show'), {head: attempt.head});

	await repo.json('open', 'latest', '--', 'sh', '-c', 'echo both >a');
	t.like(await repo.json('rebase', '--continue'), {base: tip, conflicts: []});
	t.deepEqual(await repo.state(), before);
	t.is(await repo.git('rev-parse', 'bystander'), attempt.commits[0]);

	await repo.git('config', 'commit.gpgSign', 'false');
	await repo.json('apply');
	t.is(await repo.git('log', '--format=%s', `${tip}..`), 'Two\nOne');
	t.is(repo.read('a'), 'both\n');
});

test('a rebase can be finished with plain git', async t => {
	const {repo, tip, workspace} = await conflicted(t);
	await repo.ait('rebase');

	await workspace.sh('git config commit.gpgSign false; echo both >a; git add a; GIT_EDITOR=true git rebase --continue');

	t.like(await repo.json('apply'), {base: tip, status: 'applied'});
	t.deepEqual([repo.read('a'), repo.read('b')], ['both\n', 'b\nagent\n']);
});

test('aborting returns to the code as it was, and keeps the half-made resolution', async t => {
	const {repo, attempt, workspace} = await conflicted(t);
	await repo.ait('rebase');
	workspace.write({a: 'half resolved\n'});

	t.like(await repo.json('rebase', '--abort'), {base: attempt.base, head: attempt.head});

	t.is(workspace.read('a'), 'agent\n');
	const checkpoints = await repo.json('checkpoints');
	t.is(await repo.git('show', `${checkpoints.findLast(({reason}) => reason === 'during a rebase').commit}:a`), 'half resolved');
	t.like(await repo.ait('rebase', '--continue'), {exitCode: 1});
});
