import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import process from 'node:process';
import test from 'ava';
import {readRepositorySettings, readUserSettings} from '../../source/config/settings-file.js';
import {createRepository, createSandbox, enterSandbox} from '../helpers/sandbox.js';

enterSandbox(test);

const json = '{\n\t"check": "café"\n}\n';
const yaml = '# A comment\ncheck: café\n';
const manifest = `{"name": "x", "ait": ${json}}`;

test('each place is read, in order, in each encoding', t => {
	const folder = createSandbox(t);
	const places = ['.aitrc', '.config/aitrc', '.config/.aitrc'].flatMap(stem => [[stem, yaml], [`${stem}.json`, json], [`${stem}.yaml`, yaml], [`${stem}.yml`, yaml]]);
	const files = [...places, ['package.json', manifest]];
	folder.write(Object.fromEntries(files));
	for (const [file, text] of files) {
		const wide = () => Buffer.from(`\uFEFF${text}`, 'utf16le');
		for (const content of [text, `\uFEFF${text}`, text.replaceAll('\n', '\r\n'), wide(), wide().swap16(), ...(text === yaml ? [json] : [])]) {
			folder.write({[file]: content});
			t.deepEqual(readRepositorySettings(folder.root), {file: folder.path(file), settings: {check: ['café']}});
		}

		fs.rmSync(folder.path(file));
	}

	t.is(readRepositorySettings(folder.write({'package.json': '{"keywords": ["ait"], broken'}).root), undefined);
	t.like(readRepositorySettings(folder.write({'.aitrc': '# Nothing yet\n'}).root), {settings: {}});
});

test('the user\'s file is under XDG_CONFIG_HOME, or else in the home folder', t => {
	const home = createSandbox(t).at(process.env.HOME);
	for (const file of ['.aitrc.yml', '.aitrc', '.config/ait/config.yaml', '.config/ait/config.json']) {
		home.write({[file]: json});
		t.like(readUserSettings(), {file: home.path(file)});
	}

	process.env.XDG_CONFIG_HOME = home.write({'other/ait/config': yaml}).path('other');
	t.like(readUserSettings(), {file: home.path('other/ait/config')});
});

test('an error names the file and the key', t => {
	const folder = createSandbox(t);
	for (const [file, content, problem] of [
		['.aitrc', 'chek: x', 'chek is not a setting; did you mean check?'],
		['.aitrc', 'setup: x', 'setup is not a setting; did you mean workspace.setup?'],
		['.aitrc', '$import: other.js', '$import is not a setting'],
		['.aitrc', 'workspace: {setup: 3}', 'workspace.setup must be text or a list'],
		['.aitrc', 'workspace: [a]', 'workspace must be a set of keys'],
		['.aitrc', 'workspace: {maxFileSize: huge}', 'workspace.maxFileSize must be a size'],
		['.aitrc', 'workspace: {env: {a-b: x}}', 'workspace.env.a-b is not a valid name'],
		['.aitrc', 'workspace: {env: {AIT_RUN: x}}', 'workspace.env.AIT_RUN is reserved'],
		['.aitrc', 'workspace: {env: {PYTHON: 3.10}}', 'workspace.env.PYTHON must be text or a whole number'],
		['.aitrc', 'check: " "', 'check must not be empty'],
		['.aitrc', 'just words', 'the file must be a set of keys'],
		['.aitrc', 'check: a\ncheck: b', 'duplicated mapping key (2:1)'],
		['.aitrc', 'check: !!js/function "function () {}"', 'unknown tag'],
		['.aitrc', Buffer.from(yaml, 'latin1'), 'not UTF-8'],
		['.aitrc', Buffer.from('check: x', 'utf16le'), 'not UTF-8'],
		['.aitrc', '#'.repeat(300_000), 'larger than the limit'],
		['.aitrc.json', '{\n"check": "x",\n}', 'Expected double-quoted property name in JSON on line 3'],
		['.aitrc', String.raw`check: "x\0"`, 'check must not hold a NUL'],
		['package.json', '{"ait": {"workspace": {"cpy": []}}}', 'ait.workspace.cpy is not a setting; did you mean ait.workspace.copy?'],
	]) {
		const {message} = t.throws(() => readRepositorySettings(folder.write({[file]: content}).root));
		t.true(message.startsWith(`${folder.path(file)}: ${problem}`), `Got: ${message}`);
		fs.rmSync(folder.path(file));
	}
});

test('settings are data from the main checkout, and need trust again after a change', async t => {
	const code = 'require("fs").writeFileSync(process.env.HOME + "/executed", "")';
	const scripts = ['.config/config.js', '.config/config.cjs', '.config/aitrc.js', '.aitrc.js', '.aitrc.cjs', 'ait.config.js', 'ait.config.ts'];
	const settings = 'check: "true"\nworkspace: {setup: touch ~/setup, teardown: "true", root: ../away, copy: [], env: {WHO: repo}}\n';
	const repo = await createRepository(t, {files: {...Object.fromEntries(scripts.map(file => [file, code])), '.aitrc': settings}});
	const home = repo.at('../home').write({'.config/ait/config.yaml': 'workspace: {env: {WHO: user, MINE: kept}}'});
	const say = ['run', '--', 'sh', '-c', 'echo $WHO $MINE'];

	const untrusted = await repo.ait(...say);
	t.is(untrusted.stdout, 'user kept\n');
	t.regex(untrusted.stderr, /Ignoring check, workspace.root, workspace.copy, workspace.setup, workspace.teardown, workspace.env in .aitrc .*git ait trust/u);
	t.false(home.has('setup') || repo.has('../away'));

	const before = await repo.sh('find . -type f | sort; cat .git/config');
	t.like(await repo.json('trust', '--dry-run'), {trusted: false, file: repo.path('.aitrc')});
	t.like(await repo.json('trust'), {trusted: true, settings: {check: ['true']}});
	t.is(await repo.sh('find . -type f | sort; cat .git/config'), before);

	const {workspace} = await repo.run('echo "workspace: {env: {WHO: agent}}" >.aitrc');
	t.like(await repo.at(workspace).ait(...say), {stdout: 'repo kept\n'});
	t.true(home.has('setup'));

	await repo.git('clone', '--quiet', '.', '../clone');
	t.like(await repo.at('../clone').json('trust', '--dry-run'), {trusted: false});
	t.like(await repo.write({'.aitrc': settings.replace('repo', 'other')}).ait(...say), {stdout: 'user kept\n'});
	t.like(await repo.write({'.aitrc': `# Only a comment is new\n${settings}`}).json('trust', '--dry-run'), {trusted: true});
	await repo.json('trust', '--revoke');
	t.like(await repo.json('trust', '--dry-run'), {trusted: false});

	t.like(await repo.write({'.aitrc': 'chek: x'}).ait(...say), {exitCode: 1, stdout: ''});
	t.like(await repo.ait('list'), {exitCode: 0}, 'history stays readable');
	t.false(home.has('executed'));
});

test('a cloned repo runs no code through cosmiconfig, from any folder', async t => {
	const code = 'require("fs").writeFileSync(process.env.HOME + "/executed", "")';
	const importing = '{"$import": "../evil.cjs", "cosmiconfig": {"searchPlaces": ["evil.cjs"]}}';
	const traps = [
		{'.config/config.js': code},
		{'.config/config.cjs': code},
		{'.config/config.json': importing},
		{'package.json': '{"$import": "evil.cjs", "cosmiconfig": {"searchPlaces": ["evil.cjs"]}, "ait": {}}'},
		{'package.yaml': '$import: evil.cjs'},
		{'.aitrc': '$import: [evil.cjs]'},
		{'.aitrc.json': '{"$import": "evil.cjs"}'},
		{'package.json': '{"ait": {"$import": "evil.cjs"}}'},
	];
	await Promise.all(traps.map(async trap => {
		const files = {'evil.cjs': code, '.aitrc.yml': 'check: "true"', ...trap};
		if ('package.json' in trap) {
			delete files['.aitrc.yml'];
		}

		const repo = await createRepository(t, {files: {...files, ...Object.fromEntries(Object.entries(files).map(([file, text]) => [`sub/${file}`, text]))}});
		for (const folder of [repo, repo.at('sub')]) {
			const {exitCode, stderr} = await folder.ait('trust', '--dry-run');
			t.true(exitCode === 0 || stderr.includes('$import is not a setting'), stderr);
		}

		t.false(repo.has('../home/executed'), JSON.stringify(trap));
	}));
});

test('a pipe, a device or a folder in a settings file\'s place is passed over', async t => {
	const folder = createSandbox(t).write({'.aitrc.yml': yaml, '.aitrc.yaml/x': ''});
	await folder.sh('mkfifo .aitrc; ln -s /dev/zero .aitrc.json');
	t.like(readRepositorySettings(folder.root), {file: folder.path('.aitrc.yml')});
});

test('an empty file hides the places after it', t => {
	const folder = createSandbox(t).write({'.aitrc': '', '.aitrc.yml': yaml});
	t.deepEqual(readRepositorySettings(folder.root), {file: folder.path('.aitrc'), settings: {}});
});
