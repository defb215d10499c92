import fs from 'node:fs';
import test from 'ava';
import {
	capturedHead, idleWorkspace, initializedWorkspace, recordCalls, replaceCli,
} from '../helpers/hooks.js';
import {createRepository, until} from '../helpers/sandbox.js';

const commits = amount => `for n in $(seq ${amount}); do echo $n >f$n; git add f$n; git commit -qm $n; done`;

test.serial('a commit in a workspace is captured by the time git returns, and only with the hooks', async t => {
	const repo = await createRepository(t);
	const workspace = await idleWorkspace(repo);
	t.not(await workspace.commit({c: 'c\n'}), await capturedHead(repo));
	await repo.json('init');
	t.is(await workspace.commit({'deep/d': 'd\n'}), await capturedHead(repo));
	await workspace.at('deep').git('commit', '--amend', '--message', 'Reworded');
	t.is(await workspace.head(), await capturedHead(repo));
});

test.serial('a running agent sees its own commit recorded', async t => {
	const repo = await createRepository(t);
	await repo.json('init');
	const attempt = await repo.run('echo c >c; git add c; git commit -qm c; git ait show latest --json >"$HOME/seen"');
	t.like(JSON.parse(repo.read('../home/seen')), {status: 'running', commits: [attempt.head]});
});

test.serial('outside a workspace a plain commit never calls git-ait, and a rewrite or merge does', async t => {
	const {repo} = await initializedWorkspace(t);
	const calls = recordCalls(repo);
	await repo.sh(`git branch own; ${commits(2)}; git switch -q own; git commit -q --allow-empty -m y`);
	t.deepEqual(calls(), []);
	await repo.sh('git commit -q --allow-empty --amend -m x; git rebase -q main; git switch -q main; git merge -q own');
	t.deepEqual(calls(), ['post-rewrite', 'post-rewrite', 'post-merge']);
});

(fs.existsSync('/proc/self/stat') ? test : test.skip)('outside a workspace the hooks start no process', async t => {
	const repo = await createRepository(t);
	await repo.json('init');
	// Linux counts the page faults of every child that the shell has waited for, subshells included.
	fs.appendFileSync(repo.path('.git/hooks/post-commit'), 'read -r stat </proc/$$/stat; echo "$stat"\n');
	const stat = await repo.sh('git commit -q --allow-empty -m x 2>&1');
	t.is(stat.split(' ')[10], '0');
});

test.serial('a rebase is captured once, at its end', async t => {
	for (const backend of ['--merge', '--apply']) {
		const {repo, workspace} = await initializedWorkspace(t);
		await workspace.sh(commits(4).replaceAll('git commit', 'git -c core.hooksPath=/dev/null commit'));
		const calls = recordCalls(repo);
		await workspace.git('rebase', backend, '--force-rebase', 'main');
		await until(async () => await capturedHead(repo) === await workspace.head());
		t.deepEqual(calls(), ['post-rewrite']);
	}
});

for (const [script, hook] of [['git cherry-pick main..side', 'post-commit'], ['git format-patch --stdout main..side | git am', 'post-applypatch'], ['git merge --no-edit side', 'post-merge']]) {
	test.serial(`${script} is captured once`, async t => {
		const {repo, workspace} = await initializedWorkspace(t);
		await repo.sh(`git switch -qc side; ${commits(4)}; git switch -q main`);
		const calls = recordCalls(repo);
		await workspace.sh(script);
		t.is(await capturedHead(repo), await workspace.head());
		t.deepEqual(calls(), [hook]);
	});
}

test.serial('git works in silence when git-ait fails, has no node, or is gone', async t => {
	const {repo, workspace} = await initializedWorkspace(t, repo => repo.write({'.git/hooks/post-commit': '#!/bin/sh -eu\necho >>"$HOME/ran"\n'}, {mode: 0o755}));
	const bin = repo.at('../bin');
	fs.symlinkSync(await repo.sh('command -v git'), bin.path('git'));
	for (const sabotage of [() => {}, () => replaceCli(repo, 'echo noise; echo noise >&2; exit 9'), () => fs.rmSync(bin.path('git-ait'))]) {
		sabotage();
		const result = await workspace.start('/bin/sh', ['-ec', 'git commit -q --allow-empty -m x; git rebase -qf main'], {env: {PATH: bin.root}}).done;
		t.like(result, {exitCode: 0, stdout: '', stderr: ''});
	}

	t.true(repo.read('../home/ran').length >= 3);
});

for (const shell of ['sh', 'bash']) {
	test(`under ${shell}, git returns while git-ait hangs`, async t => {
		const {repo, workspace} = await initializedWorkspace(t, repo => repo.write({'.git/hooks/post-commit': `#!/usr/bin/env ${shell}\necho mine\n`}, {mode: 0o755}));
		replaceCli(repo, 'touch "$HOME/hangs"; while [ -e "$HOME/hangs" ]; do sleep 1; done');
		const result = await workspace.start('git', ['commit', '--quiet', '--allow-empty', '--message', 'x']).done;
		t.like(result, {exitCode: 0, stderr: 'mine\n'});
		t.true(repo.has('../home/hangs'));
	});
}

test.serial('the hooks move with the repository', async t => {
	const repo = await createRepository(t);
	repo.write({'.git/hooks/post-commit': '#!/usr/bin/env perl\nprint "mine\\n";\n'}, {mode: 0o755});
	await repo.json('init');
	const moved = repo.at('../it\'s moved');
	fs.renameSync(repo.root, moved.root);
	const workspace = await idleWorkspace(moved);
	t.is(await workspace.sh('git commit -q --allow-empty -m x 2>&1'), 'mine');
	t.is(await capturedHead(moved), await workspace.head());
	await moved.json('uninstall');
	t.is(moved.read('.git/hooks/post-commit'), '#!/usr/bin/env perl\nprint "mine\\n";\n');
});

test.serial('an unknown hook name is wrong usage', async t => {
	const repo = await createRepository(t);
	t.like(await repo.ait('hook', 'constructor'), {exitCode: 2, stderr: 'git ait: git ait hook takes one of: agent-stop, post-applypatch, post-commit, post-merge, post-rewrite, pre-push.\n'});
});
