import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {createSandbox, projectRoot} from '../helpers/sandbox.js';

/** A project that needs `tool` 1.0.0, with an npm that only writes down how it was called. */
const createProject = t => createSandbox(t).script('bin/npm', 'echo "$@" > npm-call; exit $NPM_STATUS').write({
	'.ci/install.js': fs.readFileSync(path.join(projectRoot, '.ci', 'install.js')),
	'package.json': '{"type": "module"}',
	'package-lock.json': JSON.stringify({packages: {'': {}, 'node_modules/tool': {version: '1.0.0'}, 'node_modules/addon': {version: '1.0.0', optional: true}}}),
});

const install = async (project, env) => project.start('node', ['.ci/install.js'], {env}).done;

test('a fresh clone gets the locked packages, without their scripts', async t => {
	const project = createProject(t);
	t.like(await install(project), {exitCode: 0, stdout: ''});
	t.regex(project.read('npm-call'), /^ci --ignore-scripts /u);
});

test('nothing is installed when only an optional package is missing', async t => {
	const project = createProject(t).write({'node_modules/tool/package.json': '{"version": "1.0.0"}'});
	t.like(await install(project), {exitCode: 0, stdout: '', stderr: ''});
	t.false(project.has('npm-call'));
});

test('an outdated package is replaced without emptying node_modules', async t => {
	const project = createProject(t).write({'node_modules/tool/package.json': '{"version": "0.9.0"}'});
	await install(project);
	t.regex(project.read('npm-call'), /^install --no-save --ignore-scripts /u);
});

test('a linked node_modules is never written to', async t => {
	const project = createProject(t).write({'shared/tool/package.json': '{"version": "1.0.0"}'});
	fs.symlinkSync('shared', project.path('node_modules'));
	t.like(await install(project), {exitCode: 0, stderr: ''});

	fs.rmSync(project.path('shared/tool'), {recursive: true});
	const {exitCode, stderr} = await install(project);
	t.is(exitCode, 1);
	t.regex(stderr, /is a link.*tool/u);
	t.false(project.has('npm-call'));
});

test('a failed install stops the build', async t => {
	t.like(await install(createProject(t), {NPM_STATUS: '7'}), {exitCode: 7});
});

test('the lock file names no registry', t => {
	const {packages} = JSON.parse(fs.readFileSync(path.join(projectRoot, 'package-lock.json'), 'utf8'));
	t.deepEqual(Object.keys(packages).filter(name => packages[name].resolved), []);
});
