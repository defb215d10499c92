import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {
	cli, createRepository, createSandbox, until,
} from '../helpers/sandbox.js';

/** A sandbox with a cache folder of its own, in which `version` has run once. */
async function afterFirstUse(t) {
	const folder = createSandbox(t);
	folder.sandbox.env.XDG_CACHE_HOME = folder.path('cache');
	const version = await folder.git('ait', 'version');
	const [name] = fs.readdirSync(folder.path('cache/ait/code'));
	return {folder, version, file: folder.path(`cache/ait/code/${name}`)};
}

/** Runs `version`, and says whether V8 was given a cache that it accepted. */
async function usesCache(folder) {
	folder.write({
		'spy.cjs': `const vm = require('vm');
			vm.Script = class extends vm.Script {
				constructor(...all) { super(...all); console.error(this.cachedDataRejected === false); }
			};`,
	});
	const {exitCode, stderr} = await folder.start('node', ['--require', './spy.cjs', cli, 'version']).done;
	return exitCode === 0 ? JSON.parse(stderr) : stderr;
}

test('the first use makes a private code cache, and the next one runs from it', async t => {
	const {folder, file} = await afterFirstUse(t);
	t.is(await folder.sh(`stat -c %a cache/ait/code '${file}'`), '700\n600');
	t.true(await usesCache(folder));
});

test('a damaged cache is made again', async t => {
	const {folder, file} = await afterFirstUse(t);
	fs.truncateSync(file, 1000);
	t.false(await usesCache(folder));
	t.true(await usesCache(folder));
});

test('a cache that others could have written is not read', async t => {
	const {folder, file} = await afterFirstUse(t);
	for (const place of [file, 'cache/ait/code', 'cache/ait', 'cache']) {
		for (const who of ['g', 'o']) {
			await folder.sh(`chmod ${who}+w '${place}'`);
			t.false(await usesCache(folder), `${who}+w ${place}`);
			await folder.sh(`chmod ${who}-w '${place}'`);
			t.true(await usesCache(folder));
		}
	}
});

test('where no cache can be written, nothing is said', async t => {
	const {folder, version} = await afterFirstUse(t);
	const env = {XDG_CACHE_HOME: folder.write({file: ''}).path('file')};
	t.like(await folder.ait('version', {env}), {exitCode: 0, stdout: `${version}\n`, stderr: ''});
});

test('AIT_DEBUG gives a stack trace in the terms of the source', async t => {
	const {stderr} = await createSandbox(t).ait('lisst', {env: {AIT_DEBUG: '1'}});
	t.regex(stderr, /source\/commands\/catalogue\.ts:\d+/u);
});

test('a run ends well although the package was removed while it ran', async t => {
	const repo = await createRepository(t);
	fs.cpSync(path.dirname(cli), repo.path('../old/distribution'), {recursive: true});
	const agent = 'echo new >c; touch ~/started; until [ -e ~/go ]; do sleep 0.1; done';
	const run = repo.start('node', ['../old/distribution/cli.js', 'run', '--check', 'true', '--apply', 'auto', '--', 'sh', '-c', agent]);
	await until(() => repo.has('../home/started'));
	await repo.sh('rm -r ../old; touch ~/go');
	t.like(await run.done, {exitCode: 0});
	t.is(repo.read('c'), 'new\n');
});
