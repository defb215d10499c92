import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {
	capturedHead, idleWorkspace, setupFiles, snapshot,
} from '../helpers/hooks.js';
import {findProgram} from '../helpers/programs.js';
import {createRepository, projectRoot} from '../helpers/sandbox.js';

const install = (repo, name, file) => repo.sandbox.folder.script(`bin/${name}`, `exec '${process.execPath}' '${path.join(projectRoot, 'node_modules', name, file)}' "$@"`);

async function warnings(repo) {
	const {stderr} = await repo.ait('run', '--', 'sh', '-ec', 'echo c >c; git add c; git commit -qm c');
	return stderr.split('\n').filter(line => /^(?:No git hooks|Git ait's hooks|Could not check)/u.test(line));
}

const sharedFolders = {
	'a tracked core.hooksPath': ['tools', 'git add tools; git commit -qm hooks; git config core.hooksPath tools'],
	'a hooks folder that is a link to a tracked one': ['tools', 'git add tools; git commit -qm hooks; rm -r .git/hooks; ln -s ../tools .git/hooks'],
	'a global core.hooksPath': ['../home/hooks', 'git config --global core.hooksPath "~/hooks"'],
};

for (const [name, [folder, script]] of Object.entries(sharedFolders)) {
	test.serial(`${name} is changed only on request`, async t => {
		const repo = await createRepository(t);
		await repo.script(`${folder}/post-commit`, 'echo mine').sh(script);
		const files = () => snapshot(repo, folder, '.git/config', '../home/.gitconfig');
		const before = files();
		const {stdout} = await repo.ait('init');
		t.regex(stdout, /^No hooks installed: .*\n.*git ait init --shared/u);
		t.deepEqual(files(), before);

		await repo.json('init', '--shared');
		await repo.sh('git add -A; git commit -q --allow-empty -m share');
		const workspace = await idleWorkspace(repo);
		t.is(await workspace.sh('git commit -q --allow-empty -m x 2>&1'), 'mine');
		t.is(await capturedHead(repo), await workspace.head());
		t.deepEqual(await warnings(repo), []);
		await repo.json('uninstall');
		t.deepEqual(files(), before);
	});
}

test.serial('a colleague\'s uninstall leaves the hooks that the project tracks', async t => {
	const repo = await createRepository(t);
	await repo.sh('git config core.hooksPath tools; git ait init --shared; git add tools; git commit -qm hooks');
	await repo.withOrigin();
	const colleague = await repo.colleague();
	await colleague.sh('git config core.hooksPath tools; git ait init');
	t.like(await colleague.json('uninstall'), {hooks: {shared: [colleague.path('tools')]}});
	t.is(await colleague.git('status', '--porcelain'), '');
	await colleague.json('uninstall', '--shared');
	t.false(colleague.has('tools/post-commit'));
});

test.serial('hooks that are turned off stay off', async t => {
	const repo = await createRepository(t);
	await repo.git('config', 'core.hooksPath', '/dev/null');
	t.like(await repo.json('init', '--shared'), {hooks: {status: 'off'}});
	t.deepEqual(await warnings(repo), []);
	t.like(await repo.json('uninstall'), {hooks: {restored: []}});
});

test.serial('husky: its scripts run and stay untouched, and capture does without hooks', async t => {
	const repo = await createRepository(t, {files: {'.husky/post-commit': 'echo mine\n'}});
	install(repo, 'husky', 'bin.js');
	await repo.sh('husky');
	const before = snapshot(repo, '.husky', '.git/config');
	t.like(await repo.json('init'), {hooks: {folder: repo.path('.husky/_')}});
	t.is(await repo.sh('git commit -q --allow-empty -m x 2>&1; git status --porcelain'), 'mine');
	const absent = 'No git hooks ran in the workspace, which lacks .husky/_ (core.hooksPath); workspace.setup can install them.';
	t.deepEqual(await warnings(repo), [absent]);
	t.like(await repo.json('show', 'latest'), {files: [{path: 'c'}]});
	await repo.json('uninstall');
	t.deepEqual(snapshot(repo, '.husky', '.git/config'), before);

	await repo.sh('git ait init; husky');
	const [, displaced] = await warnings(repo);
	t.regex(displaced, /were displaced/u);
});

test.serial('husky: with --shared the hooks outlive its reinstalls', async t => {
	const repo = await createRepository(t, {files: {'.husky/post-commit': 'echo mine\n'}});
	install(repo, 'husky', 'bin.js');
	await repo.sh('husky');
	const before = snapshot(repo, '.husky');
	await repo.sh('git ait init --shared; git add -A; git commit -qm share; husky');
	t.like(await repo.json('init'), {changed: false});
	const workspace = await idleWorkspace(repo);
	t.is(await workspace.sh('husky; git commit -q --allow-empty -m x 2>&1'), 'mine');
	t.is(await capturedHead(repo), await workspace.head());
	await repo.json('uninstall');
	t.deepEqual(snapshot(repo, '.husky'), before);
});

test.serial('lefthook: both run, whichever is installed first', async t => {
	const repo = await createRepository(t, {files: {'lefthook.yml': 'post-commit:\n  commands:\n    mine:\n      run: echo ran >>"$HOME/ran"\n'}});
	install(repo, 'lefthook', 'bin/index.js');
	await repo.sh('git ait init; lefthook install');
	const theirs = repo.read('.git/hooks/post-commit');
	t.deepEqual(await warnings(repo), ['Git ait\'s hooks were displaced (post-commit). Nothing was lost; run git ait init again.']);

	await repo.json('init');
	t.deepEqual(await warnings(repo), []);
	const workspace = await idleWorkspace(repo);
	repo.write({'../home/ran': ''});
	t.is(await workspace.commit({d: 'd\n'}), await capturedHead(repo));
	t.is(repo.read('../home/ran'), 'ran\n');
	await repo.json('uninstall');
	t.is(repo.read('.git/hooks/post-commit'), theirs);
	t.false(repo.has('.git/hooks/post-commit.old'));
});

(findProgram('git-lfs') ? test : test.skip)('Git LFS still uploads, and knows its hooks again after uninstall', async t => {
	const repo = await createRepository(t);
	const origin = await repo.withOrigin();
	await repo.sh('git lfs install --local; git lfs track "*.bin"; git add -A; git commit -qm lfs');
	const before = setupFiles(repo);
	await repo.json('init');
	await repo.commit({'large.bin': 'large\n'});
	await repo.git('push', '--quiet');
	t.is(await origin.sh('find lfs/objects -type f -exec cat {} +'), 'large');
	await repo.sh('git ait uninstall; git lfs update');
	t.deepEqual(setupFiles(repo), before);
});
