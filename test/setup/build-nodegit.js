// `doctor --fix` in an installed copy whose nodegit is a stand-in that builds in a moment.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {findProgram} from '../helpers/programs.js';
import {cli, createSandbox} from '../helpers/sandbox.js';
import {openTerminal} from '../helpers/terminal.js';

const command = ['package/distribution/cli.js', 'doctor', '--fix'];
const question = 'Build nodegit now?';

/** Only the programs in `tools` are on PATH. Its npm runs `build` in the folder where it is started. */
function installedCopy(t, {build, tools = ['g++', 'make', 'python3', 'krb5-config']}) {
	const folder = createSandbox(t).write({
		'package/package.json': '{}',
		'package/node_modules/nodegit/package.json': '{}',
		'package/node_modules/nodegit/index.js': 'require("./built.js");',
	});
	fs.cpSync(path.dirname(cli), folder.path('package/distribution'), {recursive: true});
	folder.script('bin/npm', `PATH='${process.env.PATH}'; echo "$BUILD_ONLY $*" >>~/npm-calls\n${build}`);
	for (const tool of tools) {
		folder.script(`bin/${tool}`, ':');
	}

	for (const program of ['git', 'sh']) {
		fs.symlinkSync(findProgram(program), folder.path(`bin/${program}`));
	}

	folder.sandbox.env.PATH = folder.path('bin');
	return folder;
}

async function answer(folder, reply) {
	const terminal = openTerminal(folder, process.execPath, command, {rows: 50});
	await terminal.waitFor(question);
	return terminal.type(reply);
}

async function screenAfter(folder, reply) {
	const terminal = await answer(folder, reply);
	await terminal.done;
	return terminal.screen();
}

test('on a yes it builds nodegit from source, with progress', async t => {
	const build = 'echo "  CC(target) a.o"; echo "  CXX(target) b.o"; until [ -e ~/go ]; do sleep 0.1; done; touch built.js';
	const folder = installedCopy(t, {build});
	const terminal = await answer(folder, 'y\r');
	await terminal.waitFor('Compiling nodegit: file 2 of');
	folder.write({'home/go': ''});
	t.like(await terminal.done, {exitCode: 0});
	t.regex(terminal.screen(), /^fixed +nodegit.*^ok +nodegit +loads/msu);
	t.regex(folder.read('home/npm-calls'), /^1 run install [^\n]*\n$/u);
});

test('nothing is built without a yes, or without a terminal', async t => {
	const folder = installedCopy(t, {build: 'touch built.js'});
	t.regex(await screenAfter(folder, '\r'), /^note +nodegit/mu);
	t.regex(await screenAfter(folder, '\u0004'), /^note +nodegit/mu);
	const {stdout, stderr} = await folder.start(process.execPath, command, {input: 'y\n'}).done;
	t.false((stdout + stderr).includes(question));
	t.false(folder.has('home/npm-calls'));
});

test('missing tools are named before anything starts', async t => {
	const folder = installedCopy(t, {build: 'touch built.js', tools: ['make', 'python3']});
	t.regex(await screenAfter(folder, 'y\r'), /lacks a C\+\+ compiler, the Kerberos headers.*apt install g\+\+ libkrb5-dev/su);
	t.false(folder.has('home/npm-calls'));
});

test('a failed build shows its cause', async t => {
	const folder = installedCopy(t, {build: 'echo "a.c:1: fatal error: gssapi.h: No such file" >&2; seq 100 >&2; exit 1'});
	t.regex(await screenAfter(folder, 'y\r'), /Could not mend nodegit.*fatal error: gssapi\.h.*^note +nodegit/msu);
});

test('a nodegit that npm had dropped is fetched first, without its scripts', async t => {
	const folder = installedCopy(t, {build: 'case $1 in install) mv ~/nodegit node_modules/;; run) touch built.js;; esac'});
	fs.renameSync(folder.path('package/node_modules/nodegit'), folder.path('home/nodegit'));
	t.regex(await screenAfter(folder, 'y\r'), /^ok +nodegit +loads/mu);
	t.regex(folder.read('home/npm-calls'), /^ install --no-save --ignore-scripts .*\n1 run install/u);
});
