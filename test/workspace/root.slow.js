import fs from 'node:fs';
import test from 'ava';
import {pathsOf} from '../helpers/attempts.js';
import {createRepository, createSandbox} from '../helpers/sandbox.js';
import {repositoryWithAgents} from '../helpers/stand-in-agents.js';

async function repositoryInFolder(t) {
	const folder = createSandbox(t);
	await folder.sh('git init -q code/app; cd code/app; echo a >a; git add a; git commit -qm First');
	return folder.at('code/app');
}

for (const [name, script, checkout, root] of [
	['is renamed', 'mv code/app code/new', 'code/new', 'code/app.ait'],
	['is moved alone', 'mv code/app away', 'away', 'code/app.ait'],
	['is renamed with its root', 'mv code/app code/new; mv code/app.ait code/new.ait', 'code/new', 'code/new.ait'],
	['moves with the folder around it', 'mv code work', 'work/app', 'work/app.ait'],
	['is renamed and then moves', 'mv code/app code/new; mv code work', 'work/new', 'work/app.ait'],
	['gives its place to a fresh clone', 'mv code/app code/old; git clone -q code/old code/app; cd code/app; git ait run -- touch x; git ait discard', 'code/old', 'code/app.ait'],
]) {
	test(`a workspace is found after the checkout ${name}`, async t => {
		const repo = await repositoryInFolder(t);
		const {folder} = repo.sandbox;
		const {shortId, workspace} = await repo.run('echo 1 >b');
		await folder.sh(`echo 2 >${workspace}/by-hand; ${script}`);

		const moved = folder.at(checkout);
		const resumed = await moved.json('resume', shortId, '--', 'pwd');
		t.is(resumed.workspace, folder.path(`${root}/${shortId}`));
		t.deepEqual(pathsOf(resumed), ['b', 'by-hand']);
		const stored = await moved.allObjects();
		t.false(stored.includes(`${resumed.workspace}\n`));
		await moved.json('apply', shortId);
		t.false(folder.has(root));
	});
}

test('a copy of the folder around the checkout uses its own copy of each workspace', async t => {
	const repo = await repositoryInFolder(t);
	const {workspace} = await repo.run('echo 1 >b');
	await repo.sandbox.folder.sh(`echo 2 >${workspace}/by-hand; cp -a code copy`);
	const before = await repo.at(workspace).state();
	t.deepEqual(pathsOf(await repo.at('../../copy/app').json('discard')), ['b', 'by-hand']);
	t.false(repo.has('../../copy/app.ait'));
	t.deepEqual(await repo.at(workspace).state(), before);
});

test('a discard in a copy of the checkout leaves the original\'s workspace and its processes alone', async t => {
	const repo = await createRepository(t);
	const {workspace} = await repo.run('touch c; sleep 120 >/dev/null 2>&1 & echo $! >~/pid');
	await repo.sh('cp -a . ../copy; cd ../copy; git ait discard');
	t.true(repo.has(`${workspace}/c`));
	t.is(await repo.sh('readlink /proc/$(cat ~/pid)/cwd'), workspace);
	await repo.json('discard');
});

for (const [gitFolder, worktrees, root] of [['app/.bare', 'app', 'app/app.ait'], ['app.git', 'app.git', 'app.git.ait']]) {
	test(`with a bare ${gitFolder}, a workspace outlives the worktree that it was started from`, async t => {
		const {sandbox: {folder}} = await createRepository(t);
		await folder.git('clone', '-q', '--bare', 'repo', gitFolder);
		const [main, topic] = ['main', 'topic'].map(name => folder.at(`${worktrees}/${name}`));
		await folder.at(gitFolder).sh(`git worktree add -q ${main.root} main; git worktree add -qb topic ${topic.root}`);
		const {shortId, workspace} = await topic.run('echo 1 >c');
		t.is(workspace, folder.path(`${root}/${shortId}`));

		await main.sh(`echo 2 >${workspace}/by-hand; git worktree remove ${topic.root}`);
		t.deepEqual(pathsOf(await main.json('discard', shortId)), ['by-hand', 'c']);
		t.false(folder.has(root));
	});
}

test('with no room beside the checkout, workspaces go inside it, with a warning, and npm packs nothing of ours', async t => {
	const repo = await repositoryWithAgents(t, ['claude'], {files: {'package.json': '{"name": "app", "version": "1.0.0"}'}});
	repo.write({'../repo.ait/notes': 'mine\n'});
	const warning = /inside your checkout, in \.ait\/worktrees, since .*repo\.ait holds other files/u;
	const init = await repo.ait('init');
	t.regex(init.stderr, warning);
	const {stdout, stderr} = await repo.ait('run', '--json', '--', 'touch', 'draft.js');
	t.regex(stderr, warning);
	const {workspace, shortId} = JSON.parse(stdout);
	t.is(workspace, repo.path(`.ait/worktrees/${shortId}`));
	const doctor = await repo.ait('doctor');
	t.regex(doctor.stdout, /holds other files/u);

	const [{files}] = JSON.parse(await repo.sh('npm pack --dry-run --json --offline'));
	t.deepEqual(files.map(file => file.path), ['package.json']);

	// The workspace stays where it is once there is room.
	await repo.sh('mv ../repo.ait ../notes');
	t.like(await repo.json('resume', shortId, '--', 'touch', 'more.js'), {workspace});
	await repo.sh('git ait apply; git ait uninstall');
	t.false(repo.has('.ait'));
});

test('a root that holds a file of the user\'s stays', async t => {
	const repo = await createRepository(t);
	await repo.run('touch c');
	await repo.write({'../repo.ait/notes': 'mine\n'}).sh('git ait discard; git ait cleanup --apply; git ait uninstall');
	t.deepEqual(fs.readdirSync(repo.path('../repo.ait')), ['.gitignore', 'notes']);
});

test('links, imports and commands reach their neighbours, also those that a later commit adds', async t => {
	const repo = await createRepository(t, {files: {'src/main.cjs': 'console.log(require("../../lib/x.cjs"))', 'readme.md': 'See ../prose'}});
	repo.write(Object.fromEntries(['lib/x.cjs', 'shared/f', 'typed/f', 'prose/f'].map(file => [`../${file}`, 'module.exports = 1'])));
	t.like(await repo.run('node src/main.cjs; test ! -e "$(dirname "$PWD")/shared"; touch c'), {status: 'succeeded'});
	await repo.sh('ln -s ../shared link; git add link; git commit -qm Link');
	const {stderr, exitCode} = await repo.ait('run', '--', 'sh', '-ec', 'node src/main.cjs; cat link/f ../typed/f');
	t.is(exitCode, 0);
	t.notRegex(stderr, /do not lead/u);
	t.false(repo.has('../repo.ait/prose'));
});

test('a path that cannot be made to work is named, and none leads into the checkout', async t => {
	const repo = await repositoryInFolder(t);
	repo.write({'../../far/f': ''});
	await repo.commit({'Cargo.toml': 'far = { path = "../../far" }\nself = { path = "../app" }\ngone = { path = "../gone" }\n'});
	const {stderr} = await repo.ait('run', '--', 'touch', 'c');
	t.regex(stderr, /do not lead where they do from your checkout: \.\.\/app \(in Cargo\.toml\), \.\.\/\.\.\/far \(in Cargo\.toml\)$/mu);
	t.false(repo.has('../app.ait/app'));
});

test('a link or a neighbour that leads back to the checkout is named', async t => {
	const repo = await createRepository(t, {files: {'package.json': '{"dependencies": {"lib": "file:../lib"}}', a: 'a\n'}});
	repo.write({'../lib/package.json': '{"dependencies": {"app": "file:../repo"}}'});
	await repo.sh('ln -s "$PWD/a" link; git add link; git commit -qm Link');
	const {stderr} = await repo.ait('run', '--', 'touch', 'c');
	t.regex(stderr, /through link, which leads to your checkout, \.\.\/lib, which depends on your checkout/u);
});
