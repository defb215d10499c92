import process from 'node:process';
import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';

const commit = name => `echo ${name} >${name}; git add ${name}; git commit -qm ${name}`;

/** Runs an agent, and sums up its attempt as `commit subjects: files`. */
async function outcome(repo, script, ...flags) {
	const attempt = await repo.run(script, '--intent', 'rest', ...flags);
	const subjects = attempt.commits.length > 0 ? await repo.git('log', '--no-walk=unsorted', '--format=%s', ...attempt.commits) : '';
	return {...attempt, summary: `${subjects.replaceAll('\n', ' ')}: ${attempt.files.map(({path}) => path).join(' ')}`};
}

test('an agent\'s commits are kept as they are, with one more for what it left', async t => {
	const repo = await createRepository(t);
	const base = await repo.head();
	await Promise.all([
		['true', ': '],
		[commit('x'), 'x: x'],
		[`${commit('x')}; ${commit('y')}; touch z`, 'x y rest: x y z'],
		[`${commit('x')}; touch y; git add y; git commit -q --amend -m amended`, 'amended: x y'],
		[`${commit('x')}; git reset -q --soft HEAD~`, 'rest: x'],
		['touch x; git add x; git commit -q --amend -m root', 'rest: x'],
		['git switch -qc named; touch x; git add x; git commit -qm "fix (start): fast-forward"', 'fix (start): fast-forward: x'],
		['git update-index --assume-unchanged a; echo x >>a', 'rest: a'],
	].map(async ([script, summary]) => {
		t.like(await outcome(repo, script), {base, summary}, script);
	}));
	await t.notThrowsAsync(repo.git('switch', 'named'), 'the workspace has let go of the branch');
});

test('a commit that the agent reset away outlives the workspace', async t => {
	const repo = await createRepository(t);
	const {summary, workspace} = await outcome(repo, `${commit('lost')}; git reset -q --hard HEAD~`);
	const lost = await repo.at(workspace).git('rev-parse', 'HEAD@{1}');
	t.is(summary, ': ');
	await repo.sh(`git worktree remove --force ${workspace}; git reflog expire --expire=now --all; git gc -q --prune=now`);
	t.is(await repo.git('show', `${lost}:lost`), 'lost');
});

test('other people\'s commits are not claimed after a merge, rebase or switch', async t => {
	const repo = await createRepository(t);
	const base = await repo.head();
	await repo.sh(`git switch -qc ahead; ${commit('theirs')}; git switch -q main`);
	const ahead = await repo.git('rev-parse', 'ahead');
	await Promise.all([
		[`${commit('x')}; git rebase -q ahead`, {base: ahead, summary: 'x: x'}],
		[`${commit('x')}; git merge -q -m merged ahead`, {base: ahead, summary: 'x merged: x'}],
		['git merge -q -m unused ahead; touch x', {base: ahead, summary: 'rest: x'}],
		['git switch -q ahead; touch x', {base: ahead, summary: 'rest: x'}],
		['git cherry-pick -x ahead', {base, summary: 'theirs: theirs'}],
		['echo mine >theirs; git add theirs; git commit -qm mine; git merge ahead || true', {base, summary: 'mine rest: theirs'}],
	].map(async ([script, expected]) => {
		t.like(await outcome(repo, script), expected, script);
	}));
	t.deepEqual(await repo.json('why', 'ahead'), {commit: ahead, attempts: []});
	t.is(await repo.git('rev-parse', 'ahead'), ahead);
});

test('odd names, renames, modes and links are captured, and ignored files are not', async t => {
	const repo = await createRepository(t, {
		files: {
			'.gitignore': '*.log\n', old: 'some text\n', tool: 'tool\n', 'folder/file': 'file\n',
		},
	});
	// The file systems of macOS refuse a name that is not UTF-8.
	const stray = process.platform === 'linux' ? ['caf\uDCE9'] : [];
	const names = ['文档.txt', 'a b', '-x', '[id].ts', ':(top)y', 'line\nbreak', 'tab\t"q"', '# z', '*'];
	const {files, head, workspace} = await repo.run(String.raw`for name in '${names.join('\' \'')}' ${stray.map(() => String.raw`"$(printf 'caf\351')"`)}; do echo x >"./$name"; done
		mv old new; chmod +x tool; rm -r folder; ln -s tool folder; touch debug.log`);
	t.deepEqual(Object.fromEntries(files.map(({path, status}) => [path, status])), {
		...Object.fromEntries([...names, ...stray, 'folder'].map(name => [name, 'added'])), new: 'renamed', tool: 'modified', 'folder/file': 'deleted',
	});
	t.is(await repo.git('ls-tree', '--format=%(objectmode)', head, 'folder', 'tool'), '120000\n100755');
	t.is(await repo.at(workspace).git('status', '--porcelain', '--ignored'), '!! debug.log');
	t.like(await repo.ait('diff', '--name-only', '--', '*'), {stdout: '*\n'});
});
