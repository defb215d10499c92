import test from 'ava';
import {pathsOf} from '../helpers/attempts.js';
import {createRepository} from '../helpers/sandbox.js';

const topLevel = async repo => repo.git('ait', 'open', '--', 'git', 'rev-parse', '--show-toplevel');

test('a workspace is mended after a lost link, a prune, a copy and a move', async t => {
	const repo = await createRepository(t);
	const {workspace} = await repo.run('echo 1 >a');
	const before = await repo.state();
	await repo.sh(`rm ${workspace}/.git`);
	t.is(await topLevel(repo), workspace);
	await repo.sh(`rm ${workspace}/.git; git worktree prune; echo 2 >${workspace}/b`);
	t.deepEqual(pathsOf(await repo.json('recover')), ['a', 'b']);
	t.deepEqual(await repo.state(), before);

	const original = await repo.at(workspace).state();
	await repo.sh('cp -a . ../copy; cd ../copy; git ait open -- sh -c "echo 3 >c; git add c; git commit -qm c"; git ait discard');
	t.deepEqual(await repo.at(workspace).state(), original);

	await repo.sh(`echo 4 >${workspace}/d; mv ../repo ../moved`);
	const moved = repo.at('../moved');
	t.is(await topLevel(moved), workspace);
	t.deepEqual(pathsOf(await moved.json('show', 'latest')), ['a', 'b', 'd']);
});

test('a worktree that the user moved, or made in our place, is theirs', async t => {
	const repo = await createRepository(t);
	const {workspace} = await repo.run('echo 1 >a');
	await repo.sh(`git worktree move ${workspace} ../taken; echo 2 >../taken/b; git worktree add -qb mine ${workspace}; echo 3 >${workspace}/c`);
	t.deepEqual(pathsOf(await repo.json('discard')), ['a']);
	t.is(await repo.at('../taken').git('status', '--porcelain'), ' M b');
	t.is(await repo.at(workspace).git('status', '--porcelain', '--branch'), '## mine\n?? c');
});

test('a run starts detached at HEAD, leaves stash and locks alone, and reports stray edits', async t => {
	const repo = await createRepository(t);
	await repo.withOrigin();
	await repo.sh('git switch -qc feature; git commit -q --allow-empty -m local; echo s >b; git stash -q; touch .git/index.lock');
	const stash = await repo.git('stash', 'list');
	const {stdout, stderr} = await repo.ait('run', '--', 'sh', '-c', `cat "$AIT_CONTEXT_FILE"; git status -sb; echo x >>${repo.path('a')}; echo 1 >new`);
	t.regex(stdout, /Do not use `git stash`[^]*## HEAD \(no branch\)/u);
	t.regex(stdout + stderr, /Your checkout changed during the run: a/u);
	t.like(await repo.json('discard'), {base: await repo.head()});
	await repo.json('cleanup', '--apply');
	t.is(await repo.git('stash', 'list'), stash);
	t.true(repo.has('.git/index.lock'));
});

test('eight runs at once each get a workspace', async t => {
	const repo = await createRepository(t);
	const names = [...'12345678'];
	const attempts = await Promise.all(names.map(async name => repo.run(`echo x >${name}`)));
	t.deepEqual(attempts.flatMap(attempt => pathsOf(attempt)), names);
});
