import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {cli, createSandbox} from '../helpers/sandbox.js';

const manifest = '{"name": "git-ait", "version": "9.0.0", "type": "module"}';

/** A copy of the build at `place`, with an npm that only writes down how it was called. */
function installAt(t, place) {
	const folder = createSandbox(t).script('bin/npm', 'echo "$@" >>~/calls; exit $NPM_STATUS').write({'home/calls': '', [`${place}/package.json`]: manifest});
	fs.cpSync(path.dirname(cli), folder.path(`${place}/distribution`), {recursive: true});
	return {
		folder,
		calls: () => folder.read('home/calls').replaceAll(folder.root, '').split('\n').filter(Boolean),
		upgrade: async (flags = [], env = {}) => folder.start('node', [`${place}/distribution/cli.js`, 'upgrade', ...flags], {env}).done,
	};
}

test('a global copy is never upgraded by name, and remembers the source that it is given', async t => {
	const {folder, calls, upgrade} = installAt(t, 'prefix/lib/node_modules/git-ait');
	folder.write({'clone/package.json': manifest, 'other/package.json': '{"name": "other", "version": "1.0.0"}'});
	const {exitCode, stderr} = await upgrade();
	t.is(exitCode, 1);
	t.regex(stderr, /Nothing was installed.*--from SOURCE/u);
	t.like(await upgrade(['--dry-run']), {exitCode: 0});
	for (const source of ['git-ait', 'git-ait@latest', 'other', 'absent.tgz']) {
		t.like(await upgrade(['--from', source]), {exitCode: 2}, `from ${source}`);
	}

	const {stdout} = await upgrade(['--dry-run', '--from', 'clone']);
	t.is(stdout.replaceAll(folder.root, ''), 'cd /clone && npm pack --silent\ncd /prefix && npm install --global --prefix /prefix --ignore-scripts /clone/git-ait-9.0.0.tgz\n');
	t.deepEqual(calls(), []);

	t.like(await upgrade(['--from', 'clone'], {NPM_STATUS: '3'}), {exitCode: 1});
	t.deepEqual(calls(), ['pack --silent']);
	await upgrade(['--from', 'git+file:///src/git-ait']);
	t.like(await upgrade(), {exitCode: 0});
	t.deepEqual(calls().slice(1), [1, 2].map(() => 'install --global --prefix /prefix --install-links git+file:///src/git-ait'));
});

test('a project\'s copy follows its package.json, unless that would ask a registry or another manager owns it', async t => {
	const {folder, calls, upgrade} = installAt(t, 'app/node_modules/git-ait');
	const dependOn = spec => folder.write({'app/package.json': JSON.stringify({devDependencies: {'git-ait': spec}}), 'new.tgz': ''});
	dependOn('^0.1.0');
	t.like(await upgrade(), {exitCode: 1});
	dependOn('file:../new.tgz');
	t.like(await upgrade(), {exitCode: 0});
	folder.write({'app/yarn.lock': ''});
	t.like(await upgrade(), {exitCode: 1});
	t.deepEqual(calls(), ['install --ignore-scripts /new.tgz']);
});

test('a clone is pulled and built', async t => {
	const {folder, calls, upgrade} = installAt(t, 'clone');
	await folder.sh(`
		git init -q origin; mkdir origin/source; echo 1 >origin/source/a; git -C origin add .; git -C origin commit -qm One
		git clone -q origin fresh; mv fresh/.git fresh/source clone; echo 2 >origin/source/a; git -C origin commit -qam Two
	`);
	t.like(await upgrade(), {exitCode: 0});
	t.is(folder.read('clone/source/a'), '2\n');
	t.deepEqual(calls(), ['run build']);
});
