import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {parseArguments} from '../../source/cli/arguments.js';
import {commandHelp} from '../../source/cli/help.js';
import {catalogue, loadCommand} from '../../source/commands/catalogue.js';
import {findProgram} from '../helpers/programs.js';
import {createSandbox, projectRoot} from '../helpers/sandbox.js';

const names = Object.values(catalogue).flatMap(group => Object.keys(group));
const examplesIn = help => help.split('\nExamples\n')[1].split('\n').map(line => line.trim()).filter(Boolean);

/** Puts the built page where man looks for the pages of the sandbox's `bin`, as a global install does. */
function withManPage(folder) {
	return folder.write({'share/man/man1/git-ait.1': fs.readFileSync(path.join(projectRoot, 'distribution', 'git-ait.1'))});
}

const testWithMan = findProgram('man') ? test : test.skip;

test('-h lists every command within 80 columns, outside a repo', async t => {
	const {exitCode, stdout, stderr} = await createSandbox(t).ait('-h');
	t.deepEqual({exitCode, stderr}, {exitCode: 0, stderr: ''});
	t.deepEqual(names.filter(name => !stdout.includes(`\n  ${name} `)), []);
	t.deepEqual(stdout.split('\n').filter(line => line.length > 80), []);
});

test('each command\'s help gives its usage, --json and an example', async t => {
	for (const name of names) {
		const command = await loadCommand(name);
		t.true(parseArguments(name, command, ['-h']).flags.help);
		const help = commandHelp(name, command);
		t.true(help.startsWith(`Usage: git ait ${name}`));
		t.regex(help, /^ {2}--json /mu);
		t.notRegex(help, /\t/u);
		t.true(examplesIn(help).some(example => example.includes('git ait')));
	}
});

test('docs/commands.md is what npm run docs would write', t => {
	const read = file => fs.readFileSync(path.join(projectRoot, file), 'utf8');
	t.is(read('docs/commands.md'), read('distribution/commands.md'));
});

test('help, and --help after a command, say the same as -h', async t => {
	const folder = createSandbox(t);
	t.is(await folder.git('ait', 'help'), await folder.git('ait', '-h'));
	const help = await folder.git('ait', 'run', '-h');
	t.is(await folder.git('ait', 'help', 'run'), help);
	t.is(await folder.git('ait', 'run', '--help'), help);
});

test('help for an unknown command suggests the nearest', async t => {
	const {exitCode, stdout, stderr} = await createSandbox(t).ait('help', 'lisst');
	t.deepEqual({exitCode, stdout}, {exitCode: 2, stdout: ''});
	t.regex(stderr, /^.*did you mean git ait list\?\n$/u);
});

test('--version prints the version of the package', async t => {
	const {version} = JSON.parse(fs.readFileSync(path.join(projectRoot, 'package.json'), 'utf8'));
	const folder = createSandbox(t);
	t.is(await folder.git('ait', '--version'), version);
	t.deepEqual(await folder.json('--version'), {version});
});

testWithMan('git ait --help shows every command through man, with examples that can be pasted', async t => {
	const folder = withManPage(createSandbox(t));
	const {exitCode, stdout, stderr} = await folder.ait('--help', {env: {MANWIDTH: '200', MANROFFOPT: '-ww'}});
	t.deepEqual({exitCode, stderr}, {exitCode: 0, stderr: ''});
	t.deepEqual(names.filter(name => !stdout.includes(`git ait ${name}`)), []);
	t.deepEqual(examplesIn(await folder.git('ait', 'run', '-h')).filter(example => !stdout.includes(example.replaceAll('…', '...'))), []);
});
