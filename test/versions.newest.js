import process from 'node:process';
import test from 'ava';
import {createRepository} from './helpers/sandbox.js';
import {keys, openTerminal} from './helpers/terminal.js';

test('this suite runs on git 2.56, with reftable, and on Node 24', async t => {
	const repo = await createRepository(t);
	const origin = await repo.withOrigin();
	const colleague = await repo.colleague();
	// The parent of the agent is git ait itself.
	const {workspace} = await repo.run('git --version >git; "/proc/$PPID/exe" --version >node');

	t.regex(process.version, /^v24\./u);
	t.regex(repo.at(workspace).read('node'), /^v24\./u);
	t.regex(repo.at(workspace).read('git'), /^git version 2\.56\./u);
	for (const folder of [repo, origin, colleague, repo.at(workspace)]) {
		t.is(await folder.git('rev-parse', '--show-ref-format'), 'reftable');
	}
});

test('no command starts with a warning from Node', async t => {
	const repo = await createRepository(t);
	await repo.run('echo agent >>a');

	for (const command of [['list'], ['show'], ['blame', 'a']]) {
		t.like(await repo.ait(...command), {exitCode: 0, stderr: ''});
	}
});

test('the browser follows a new attempt, and reads its diff through git', async t => {
	const repo = await createRepository(t);
	await repo.run('echo older >>b');
	const terminal = openTerminal(repo, 'git', ['ait']);
	await terminal.waitFor('1 of 1');

	await repo.run('echo newer >>a');
	await terminal.waitFor('of 2');

	t.regex(await terminal.type('g', keys.enter).waitFor('+newer'), / git$/u);
});
