import fs from 'node:fs';
import test from 'ava';
import {createMonorepo, createPythonProject} from '../helpers/installed.js';
import {createRepository} from '../helpers/sandbox.js';

const configure = (repo, workspace) => repo.write({'../home/.aitrc': JSON.stringify({workspace})});
const paths = ({files}) => files.map(({path}) => path);
const checked = (check, script) => ['run', '--check', check, '--apply', 'auto', '--', 'sh', '-ec', script];
const appTest = 'node packages/app/test.js';
const listing = String.raw`find node_modules -printf "%p %y %m %l\n" | LC_ALL=C sort; find node_modules -type f | LC_ALL=C sort | xargs cat`;

// Changes in a large copy are found in another way.
for (const [size, padding] of [['small', 1], ['large', 1000]]) {
	test(`a reused ${size} copy is brought in line with the checkout, whichever side changed`, async t => {
		const repo = await createMonorepo(t);
		const names = ['same', 'edited', 'deleted', 'linked', 'hard', 'mode', 'updated', 'removed', 'one', 'two'];
		repo.write(Object.fromEntries(names.map(name => [`node_modules/${name}/file`, `${name}\n`])));
		await repo.sh(`cd node_modules; mkdir -p padding one/inner two/inner; echo 1 >one/inner/file; echo 2 >two/inner/file; cd padding; seq ${padding} | xargs touch`);
		const modules = repo.path('node_modules');
		const first = await repo.run(`cd node_modules; touch -r edited/file ../time; echo EDITED >edited/file; touch -r ../time edited/file
			rm -r deleted linked; ln -s ${modules}/same linked; ln -f ${modules}/same/file hard/file; chmod 500 mode; chmod +x mode/file; mkdir added; touch dep/added`);
		const inode = ({workspace}) => fs.statSync(repo.at(workspace).path('node_modules/dep/index.js')).ino;
		const firstInode = inode(first);
		await repo.json('discard', first.id);
		t.false(repo.has('.git/ait-kept'));

		await repo.sh('cd node_modules; echo UPDATED >updated/file; rm -r removed; mv one three; mv two one; mv three two; touch dep/new');
		const wanted = await repo.sh(listing);
		const second = await repo.run('true');
		t.is(await repo.at(second.workspace).sh(listing), wanted);
		t.is(await repo.at(second.workspace).sh('find node_modules -type f -links +1'), '');
		t.is(inode(second), firstInode);
		t.is(await repo.sh(listing), wanted);
	});
}

test('links and launchers lead into each workspace in turn', async t => {
	const repo = await createMonorepo(t);
	repo.write({'../beside/file': 'beside\n'}).script('node_modules/.bin/where', `echo ${repo.root}/packages ${repo.root}-other`);
	await repo.sh(String.raw`ln -s "$PWD/packages/lib" node_modules/absolute; ln -s "$PWD/packages/lib" ../global; ln -s ../../global node_modules/chained
		ln -s ../../beside node_modules/beside; ln -s circle node_modules/circle; mkfifo node_modules/pipe; touch "$(printf 'node_modules/\377')"
		mv packages/app/node_modules ../elsewhere; ln -s ../../../elsewhere packages/app/node_modules`);
	for (const round of [1, 2]) {
		const {workspace, id} = await repo.run('echo changed >packages/app/node_modules/own/index.js');
		const seen = await repo.at(workspace).sh('cd node_modules; realpath absolute chained beside; .bin/where');
		const lib = `${workspace}/packages/lib`;
		t.deepEqual(seen.split('\n'), [lib, lib, repo.path('../beside'), `${workspace}/packages ${repo.root}-other`], `round ${round}`);
		await repo.json('discard', id);
	}

	t.is(repo.read('../elsewhere/own/index.js'), '// own\n');
});

for (const folder of ['.venv', '.direnv/python-3']) {
	test(`an active ${folder} runs the attempt's code`, async t => {
		const {repo, env} = await createPythonProject(t, folder);
		const broken = await repo.ait(...checked('check', 'echo "sum = 40" >src/pkg/__init__.py'), {env});
		t.regex(broken.stderr, /AssertionError/u);
		await repo.json('discard', 'latest');

		configure(repo, {root: '../with space'});
		const sound = await repo.ait(...checked('check', 'test "$VIRTUAL_ENV" -ef ' + folder + '; touch new'), {env});
		t.regex(sound.stderr, /with space\/\w+\/src\/pkg/u);
		t.true(repo.has('new'));
		t.false(repo.has('.git/ait-kept'));
	});
}

test('an environment that was made through a link, or is one, runs the attempt\'s code', async t => {
	const {repo} = await createPythonProject(t, '.direnv/real');
	await repo.sh('ln -s repo ../alias; ln -s .direnv/real .venv');
	await repo.sh(`sed -i s,${repo.root},${repo.path('../alias')}, .venv/bin/check .venv/bin/activate .venv/lib/*/site-packages/*.pth`);
	const {stderr} = await repo.ait(...checked('.venv/bin/check', 'echo "sum = 40" >src/pkg/__init__.py'));
	t.regex(stderr, /AssertionError/u);
	t.notRegex(stderr, /can still load/u);
});

test('in a workspace inside the checkout, a package that Node would find above it is named', async t => {
	const repo = configure(await createMonorepo(t), {root: 'trees'});
	const {stderr} = await repo.ait(...checked(appTest, 'mv packages/lib packages/renamed'));
	t.regex(stderr, /through the links in/u);
	t.true(repo.has('packages/lib'));
});

test('an editable install outside the checkout is named, and its check does not count', async t => {
	const {repo, env} = await createPythonProject(t, '../outside');
	const {stdout, stderr} = await repo.ait(...checked('check', 'touch new'), {env});
	t.regex(stderr, /can still load your checkout's code, through the editable install .*__editable__\.pkg\.pth/u);
	t.regex(stderr, /repo\.ait\/\w+\/src\/pkg/u);
	t.regex(stdout + stderr, /Not applied/u);
	t.false(repo.has('new'));
});

test('folders of the checkout in search paths become the workspace\'s, or are named', async t => {
	const repo = await createMonorepo(t);
	await repo.script('bin/tool', 'echo old').script('.tools/fetched', 'echo fetched').sh('git add bin; git commit -qm Tool; ln -s repo ../alias');
	const env = {PATH: `${repo.path('../alias/bin')}:${repo.sandbox.env.PATH}`, NODE_PATH: repo.path('packages'), MAIN: repo.root};
	await repo.ait(...checked('tool | grep new && test "$NODE_PATH" = "$PWD/packages" && test "$MAIN" != "$PWD"', 'sed -i s/old/new/ bin/tool'), {env});
	t.regex(repo.read('bin/tool'), /new/u);

	await repo.ait(...checked('tool', 'rm bin/tool'), {env});
	t.like(await repo.json('show', 'latest'), {checks: [{passed: false}]});

	const {stderr} = await repo.ait(...checked('fetched', 'touch new'), {env: {PATH: `${repo.path('.tools')}:${env.PATH}`}});
	t.regex(stderr, /through .*\.tools in PATH.* {2}fetched/su);
	t.false(repo.has('new'));
});

test('setup that links or keeps dependencies works, and a link to the checkout\'s packages is named', async t => {
	const repo = await createMonorepo(t, {'link.sh': 'ln -s "$(git rev-parse --git-common-dir)/../node_modules" .\n'});
	const linked = await configure(repo, {setup: 'sh link.sh'}).ait(...checked(appTest, 'sed -i s/+/-/ packages/lib/index.js'));
	t.regex(linked.stderr, /through the links in .*repo\/node_modules/u);
	t.like(await repo.json('show', 'latest'), {status: 'succeeded', checks: [{passed: true}]});
	await repo.json('discard', 'latest');
	t.true(repo.has('node_modules/dep/index.js'));

	await configure(repo, {keep: 'node_modules', setup: appTest}).run('touch node_modules/mine');
	await repo.json('discard', 'latest');
	t.like(await repo.run('test -f node_modules/mine'), {status: 'succeeded'});
});

test('the setting turns copies off, and a link that the agent makes in their place is named', async t => {
	const repo = configure(await createMonorepo(t), {dependencies: false});
	const {stderr} = await repo.ait(...checked('true', `test ! -e node_modules; ln -s ${repo.root}/node_modules .; touch new`));
	t.regex(stderr, /through the links in/u);
	t.false(repo.has('new'));
});

test('copies never become the agent\'s work, but its edits to a vendor folder are kept', async t => {
	const repo = await createMonorepo(t);
	repo.write({'vendor/a/same.php': 'same\n', 'vendor/a/edited.php': 'before\n'});
	const attempt = await repo.run('rm .gitignore; echo after >vendor/a/edited.php');
	t.deepEqual(paths(attempt), ['.gitignore']);
	const {stderr} = await repo.ait('discard', attempt.id);
	t.regex(stderr, /no commit holds them: vendor\/a\/edited\.php\n/u);

	const again = await repo.run('grep before vendor/a/edited.php; echo after >vendor/a/edited.php; touch new');
	await repo.json('discard', again.id);
	t.is(await repo.must('git', ['ait', 'open', again.id, '--', 'cat', 'vendor/a/edited.php']), 'after');

	await repo.commit({'.gitignore': ''});
	t.deepEqual(paths(await repo.run(`${appTest}; test ! -e vendor; touch new; git add -A; git commit -qm All`)), ['new']);
});

test('a lock file that differs from the installed one is named', async t => {
	const lock = version => JSON.stringify({packages: {'node_modules/dep': {version}, 'node_modules/other-platform': {version, optional: true}}});
	const repo = await createMonorepo(t, {'package-lock.json': lock('1'), 'packages/app/yarn.lock': 'one\n'});
	repo.write({'node_modules/.package-lock.json': JSON.stringify({packages: {'node_modules/dep': {version: '1'}}})});
	const matching = await repo.ait('run', '--', 'true');
	t.notRegex(matching.stderr, /lock file/u);

	await repo.commit({'package-lock.json': lock('2')});
	const stale = await repo.write({'packages/app/yarn.lock': 'two\n'}).ait('run', '--', 'true');
	t.regex(stale.stderr, /differs from the one that was installed: package-lock\.json, packages\/app\/yarn\.lock\./u);
});

test('post-checkout runs as for git worktree add, and its changes are not the agent\'s', async t => {
	const repo = await createRepository(t, {files: {a: 'a\n', '.gitignore': '.hooks\n.env\n*.db\n'}});
	repo.write({'.env': 'A=1\n'}).script('.hooks/post-checkout', `echo "$* $(ls -A | xargs)" >>~/log; echo hook >>a; touch made x.db; cp ${repo.root}/.env .`);
	await repo.sh('git config core.hooksPath .hooks; git worktree add -q --detach ../plain');
	const plain = repo.read('../home/log');
	for (const round of [1, 2]) {
		const attempt = await repo.run('test -f x.db; touch new; git add -f .env');
		t.deepEqual(paths(attempt), ['new'], `round ${round}`);
		await repo.json('discard', attempt.id);
	}

	t.is(repo.read('../home/log'), plain.repeat(3));
	t.false(repo.has('.git/ait-kept'));

	const failed = await repo.script('.hooks/post-checkout', 'echo why; exit 1').ait('run', '--', 'true');
	t.is(failed.exitCode, 0);
	t.regex(failed.stderr, /post-checkout hook failed.*\n {2}why/u);
});
