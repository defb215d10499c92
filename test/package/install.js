/* eslint-disable ava/no-ignored-test-files -- `npm run test:package` runs it. */
// Installs the project as its users do, outside the checkout, and uses what was installed.
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {createSandbox, projectRoot} from '../helpers/sandbox.js';

const {version} = JSON.parse(fs.readFileSync(path.join(projectRoot, 'package.json'), 'utf8'));
const npmSetting = name => execFileSync('npm', ['config', 'get', name], {encoding: 'utf8'}).trim();

/** What npm needs to reach the registry as it does for this user. */
const registryAccess = {
	...Object.fromEntries(Object.entries(process.env).filter(([name]) => /^(?:(?:https?|no)_proxy|node_extra_ca_certs|npm_config_registry)$/iu.test(name))),
	npm_config_userconfig: npmSetting('userconfig'),
	npm_config_globalconfig: npmSetting('globalconfig'),
	npm_config_cache: npmSetting('cache'),
	npm_config_prefer_offline: 'true',
	npm_config_audit: 'false',
	npm_config_update_notifier: 'false',
};

/**
A machine with a fresh clone of the project as it now stands, and no `git ait`.
Nodegit's install script runs for real, but finds no prebuilt binary and a Python that fails, so it ends in seconds.
*/
async function createMachine(t) {
	const machine = createSandbox(t);
	fs.rmSync(machine.path('bin/git-ait'));
	Object.assign(machine.sandbox.env, registryAccess, {
		PATH: `${machine.path('global/bin')}:${machine.sandbox.env.PATH}`,
		TMPDIR: machine.root,
		npm_config_prefix: machine.path('global'),
		npm_config_nodegit_binary_host_mirror: `file://${machine.path('prebuilt')}/`,
		NODE_GYP_FORCE_PYTHON: machine.path('failing-python'),
	});
	machine.script('failing-python', 'pwd >>~/builds; exit 1').write({'home/builds': ''});
	const files = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {cwd: projectRoot, encoding: 'utf8'}).split('\0');
	for (const file of files.filter(file => file && fs.existsSync(path.join(projectRoot, file)))) {
		fs.cpSync(path.join(projectRoot, file), machine.path(`clone/${file}`));
	}

	await machine.at('clone').sh('git init -q; git add -A; git commit -qm Project');
	return machine;
}

/** Packs the clone and removes it, so that nothing installed can lean on it. */
async function pack(machine) {
	fs.symlinkSync(path.join(projectRoot, 'node_modules'), machine.path('clone/node_modules'));
	await machine.at('clone').must('npm', ['pack', '--pack-destination', machine.root]);
	fs.rmSync(machine.path('clone'), {recursive: true});
	return machine.path(`git-ait-${version}.tgz`);
}

/** In how many folders npm has started to compile nodegit. */
const buildsOn = machine => new Set(machine.read('home/builds').split('\n').filter(Boolean)).size;

async function assertWorks(t, machine) {
	t.is(await machine.git('ait', '--version'), version);
	await machine.git('init', '--quiet', 'repo');
	const repo = machine.at('repo');
	await repo.commit({a: 'a\n'});
	await repo.git('ait', 'init');
	const {id} = await repo.run('echo new > b; git add b; git commit -qm "Add b"', '--intent', 'Add b');
	await repo.git('ait', 'apply', 'latest');
	t.is(repo.read('b'), 'new\n');
	const {attempts} = await repo.json('why', 'HEAD');
	t.deepEqual(attempts.map(attempt => attempt.id), [id]);
	t.regex(await repo.git('ait'), /Add b/u);
}

async function assertWorksGlobally(t, machine) {
	await assertWorks(t, machine);
	t.regex(await machine.git('ait', '--help'), /GIT-AIT\(1\).*git ait run/su);
	t.regex(machine.read('global/lib/node_modules/git-ait/distribution/licences.txt'), /^valibot /mu);
	await t.notThrowsAsync(machine.at('global/lib/node_modules/git-ait').must('node', ['--eval', 'require("@lydell/node-pty")']));
}

test.serial('a packed file installs with --ignore-scripts', async t => {
	const machine = await createMachine(t);
	await machine.must('npm', ['install', '--global', '--ignore-scripts', await pack(machine)]);
	await assertWorksGlobally(t, machine);
});

test.serial('a packed file installs with scripts, where nodegit fails to build', async t => {
	const machine = await createMachine(t);
	await machine.must('npm', ['install', '--global', await pack(machine)]);
	t.false(machine.has('global/lib/node_modules/git-ait/node_modules/nodegit/package.json'));
	await assertWorksGlobally(t, machine);
});

test.serial('a git URL installs into a project, and compiles nodegit once', async t => {
	const machine = await createMachine(t);
	await machine.at('project').write({'package.json': '{}'}).must('npm', ['install', `git+file://${machine.path('clone')}`]);
	fs.rmSync(machine.path('clone'), {recursive: true});
	t.is(buildsOn(machine), 1);
	machine.sandbox.env.PATH = `${machine.path('project/node_modules/.bin')}:${machine.sandbox.env.PATH}`;
	await assertWorks(t, machine);
});

test.serial('a global install from a git URL is refused with a line that works', async t => {
	const machine = await createMachine(t);
	const {exitCode, stderr} = await machine.start('npm', ['install', '--global', `git+file://${machine.path('clone')}`]).done;
	t.not(exitCode, 0);
	t.false(machine.has('global/lib/node_modules/git-ait'));

	const [line] = /npm install --global --install-links .*/u.exec(stderr);
	await machine.sh(line);
	t.true(buildsOn(machine) <= 1);
	fs.rmSync(machine.path('clone'), {recursive: true});
	await assertWorksGlobally(t, machine);
});

test.serial('the readme\'s install line works in a fresh clone', async t => {
	const machine = await createMachine(t);
	const [line] = /^npm install .*$/mu.exec(machine.read('clone/readme.md'));
	await machine.at('clone').sh(line);
	fs.rmSync(machine.path('clone'), {recursive: true});
	await assertWorksGlobally(t, machine);
});

test.serial('npm run demo works in a fresh clone, and leaves no new file in it', async t => {
	const machine = await createMachine(t);
	const clone = machine.at('clone');
	t.regex(await clone.must('npm', ['run', 'demo']), /applied/u);
	t.is(await clone.git('status', '--porcelain'), '');
});
