import test from 'ava';
import {createRepository} from '../helpers/sandbox.js';
import {activated, repositoryWithAgents} from '../helpers/stand-in-agents.js';
import {keys, openTerminal} from '../helpers/terminal.js';

const showB = ['--', 'sh', '-c', 'echo "b is $(cat b)"'];
const question = '[y/N]';

async function editedRepository(t) {
	const repo = await createRepository(t);
	return repo.write({b: 'mine\n'});
}

test('a flag beats AIT_DIRTY, which beats the setting, and a named base is taken as it is', async t => {
	const repo = await editedRepository(t);
	const seen = async (flags, env) => repo.must('git', ['ait', 'run', ...flags, '--', 'cat', 'b'], {env});
	t.is(await seen([], {AIT_DIRTY: '1'}), 'mine');
	t.is(await seen(['--no-dirty'], {AIT_DIRTY: '1'}), 'b');
	await repo.git('config', 'ait.dirty', 'yes');
	t.is(await seen([]), 'mine');
	t.is(await seen([], {AIT_DIRTY: '0'}), 'b');
	t.is(await seen(['--dirty'], {AIT_DIRTY: '0'}), 'mine');
	t.is(await seen(['--base', 'HEAD']), 'b');
	t.like(await repo.json('race', '-n', '2', '--', 'grep', 'mine', 'b'), [{dirty: true}, {dirty: true}]);
});

test('a choice that makes no sense is refused before any attempt is made', async t => {
	const repo = await editedRepository(t);
	const both = await repo.ait('run', '--dirty', '--no-dirty', ...showB);
	t.regex(both.stderr, /--dirty cannot go with --no-dirty/u);
	const unclear = await repo.ait('run', ...showB, {env: {AIT_DIRTY: 'maybe'}});
	t.regex(unclear.stderr, /AIT_DIRTY takes 1 or 0, not "maybe"/u);
	t.deepEqual([both.exitCode, unclear.exitCode, await repo.json('list')], [2, 2, []]);
});

test('the choice holds through a wrapper', async t => {
	const repo = await repositoryWithAgents(t, ['claude']);
	await repo.json('init');
	repo.write({b: 'mine\n'}).script('../agents/claude', 'cat b');
	const env = activated(repo);
	t.is(await repo.sh('claude -p Look', {env}), 'b');
	t.is(await repo.sh('AIT_DIRTY=1 claude -p Look', {env}), 'mine');
	t.is(await repo.sh('git config ait.dirty true; claude -p Look', {env}), 'mine');
});

test('a run in the background and a batch say what is left behind, once', async t => {
	const repo = await editedRepository(t);
	const detached = await repo.ait('run', '--detach', ...showB);
	t.regex(detached.stderr, /^The agent will not see your uncommitted edits \(b\)/u);
	await repo.json('wait', detached.stdout.trim());

	repo.write({'../tasks.md': '- [ ] One\n- [ ] Two\n'});
	const {stderr} = await repo.ait('batch', '../tasks.md', '--', 'touch', 'c', {env: {AIT_DIRTY: '1'}});
	t.deepEqual(stderr.match(/.*will not see.*/gu), ['The agent will not see your uncommitted edits (b).']);
});

test('Enter is a no that is kept, while Ctrl-D and Ctrl-C decide nothing', async t => {
	const repo = await editedRepository(t);
	async function answer(key) {
		const terminal = openTerminal(repo, 'git', ['ait', 'run', ...showB]);
		await terminal.waitFor(question);
		await terminal.type(key).done;
		return terminal.screen();
	}

	await answer(keys.ctrlC);
	t.deepEqual(await repo.json('list'), []);
	t.regex(await answer(keys.ctrlD), /will not see[^]*b is b/u);
	t.notRegex(repo.read('.git/config'), /dirty/u);
	t.regex(await answer(keys.enter), /will not see[^]*b is b/u);
	t.is(await repo.git('config', 'ait.dirty'), 'false');
});

test('keys typed ahead go to the agent, and are not taken for an answer', async t => {
	const repo = await editedRepository(t);
	const terminal = openTerminal(repo, 'sh', ['-c', 'read go; git ait run -- sh -c \'read line; echo "got $line"\'']);
	await terminal.type('go\ryes\r').done;
	t.regex(terminal.screen(), /got yes/u);
	t.false(terminal.screen().includes(question));
});

test('a race asks once for all its attempts, and --json never asks', async t => {
	const repo = await editedRepository(t);
	const scripted = openTerminal(repo, 'git', ['ait', 'run', '--json', ...showB]);
	await scripted.done;
	t.false(scripted.raw.includes(question));

	const terminal = openTerminal(repo, 'git', ['ait', 'race', '-n', '2', '--', 'grep', 'mine', 'b']);
	await terminal.waitFor(question);
	t.like(await terminal.type('y\r').done, {exitCode: 0});
	t.is(terminal.raw.split(question).length, 2);
});
