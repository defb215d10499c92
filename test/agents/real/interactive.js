/* eslint-disable ava/no-ignored-test-files -- `npm run test:agents` runs it. */
import {setTimeout} from 'node:timers/promises';
import test from 'ava';
import {promptsOf} from '../../helpers/conversation.js';
import {keys, openTerminal} from '../../helpers/terminal.js';
import {claude, codex, gemini} from './_agents.js';
import {createMachine} from './_machine.js';

/** An Enter that comes right after other keys is taken for part of a paste. The pause starts once they were read, so a slow machine cannot shorten it. */
async function enter(terminal, text) {
	await terminal.type(text).waitFor(text);
	await setTimeout(500);
	terminal.type(keys.enter);
}

const screens = [
	{agent: claude, ready: 'accept edits on', quit: '/exit'},
	{agent: codex, ready: /default · /u, quit: '/quit'},
	{agent: gemini, ready: 'Type your message', quit: '/quit'},
];

for (const {agent, ready, quit} of screens) {
	test(`${agent.program}: prompts typed in a terminal are recorded`, async t => {
		const machine = await createMachine(t);
		const {repo, home} = machine;
		const terminal = openTerminal(repo, agent.program, agent.flags);
		// Codex asks the terminal where its cursor is.
		terminal.emulator.onData(reply => terminal.type(reply));
		const converse = async (prompt, file, answer) => machine.play([{write: file, content: `${prompt}\n`}, {say: answer}], async () => {
			await enter(terminal, prompt);
			await terminal.waitFor(screen => screen.includes(answer) && !/esc to (?:interrupt|cancel)/u.test(screen));
		});

		await terminal.waitFor(ready);
		const [opening] = await converse('Add a greeting', 'hello.txt', 'The greeting is in place.');
		t.true(opening.text.includes('git worktree of your own'), 'the model is sent the context');
		const [{workspace}] = await repo.json('list');
		// Far enough from both turns for the clocks to tell.
		await setTimeout(2000);
		await repo.at(workspace).sh('echo "A person wrote this between the prompts" >>hello.txt');
		await setTimeout(2000);
		await converse('Now a farewell', 'bye.txt', 'The farewell is in place.');
		await enter(terminal, quit);
		await terminal.waitFor('git ait apply');
		t.like(await terminal.done, {exitCode: 0});

		const attempt = await machine.recorded({
			status: 'succeeded',
			title: 'Add a greeting',
			prompts: ['Add a greeting', 'Now a farewell'],
			model: opening.model,
			answer: 'The farewell is in place.',
			toolCalls: 2,
		});
		t.deepEqual([attempt.conversationId], agent.conversations(home));
		t.false(repo.has('hello.txt'));
		await repo.git('ait', 'apply', attempt.id);
		t.deepEqual([await promptsOf(repo, 'hello.txt'), await promptsOf(repo, 'bye.txt')], [['Add a greeting', null], ['Now a farewell']]);
	});
}

test('claude: Ctrl-Z gives the terminal back to the shell, and fg continues', async t => {
	const {repo} = await createMachine(t);
	const terminal = openTerminal(repo, 'sh', ['-mc', 'claude "$@"; echo "shell has it"; read go; fg >/dev/null; echo "status $?"', 'sh', ...claude.flags]);
	await terminal.waitFor('accept edits on');
	await terminal.type(keys.ctrlZ).waitFor('shell has it');
	terminal.emulator.reset();
	await terminal.type(keys.enter).waitFor('accept edits on');
	await enter(terminal, '/exit');
	t.regex(await terminal.waitFor(/status \d+/u), /status 0/u);
});
