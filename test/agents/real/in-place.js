/* eslint-disable ava/no-ignored-test-files -- `npm run test:agents` runs it. */
// Each agent in the user's own checkout, with no wrapper.
import {setTimeout} from 'node:timers/promises';
import test from 'ava';
import {promptsOf} from '../../helpers/conversation.js';
import {until} from '../../helpers/sandbox.js';
import {keys, openTerminal} from '../../helpers/terminal.js';
import {
	claude, codex, copilot, gemini, opencode,
} from './_agents.js';
import {createMachine} from './_machine.js';

const notes = 'The notes say marmalade.';
const told = 'The user has rewound your work';

/** Codex drops the keys that come just after it shows a screen. */
const pressUntil = async (terminal, key, isDone) => until(async () => {
	terminal.type(key);
	await setTimeout(1000);
	return isDone();
});

/** As a user does it. */
async function approveInCodex(t, {repo}) {
	const {stdout} = await repo.ait('doctor');
	t.regex(stdout, /Approve them in Codex/u);
	const terminal = openTerminal(repo, 'codex', ['--no-daemon', ...codex.flags]);
	terminal.emulator.onData(reply => terminal.type(reply));
	await terminal.waitFor('Hooks need review');
	await pressUntil(terminal, '2', () => /› 2\.|default · /u.test(terminal.screen()));
	await pressUntil(terminal, keys.enter, () => terminal.screen().includes('default · '));
	let hasEnded = false;
	const ending = (async () => {
		await terminal.done;
		hasEnded = true;
	})();
	await pressUntil(terminal, `\u0015${keys.ctrlD}`, () => hasEnded);
	await ending;
}

for (const agent of [claude, codex, gemini, copilot, opencode]) {
	const {program, adapter} = agent;

	test(`${program}: in place, each line has its own prompt, and a person's lines have none`, async t => {
		const machine = await createMachine(t, {isWrapped: false});
		const {repo} = machine;
		const [opening] = await machine.type(program, agent.ask('Add a greeting'), [
			{write: 'hello.txt', content: 'hello to the world\nand to the moon\n'},
			{read: 'notes.txt'},
			{edit: 'notes.txt', from: notes, to: `${notes}\nThe agent says quince.`},
			{say: 'The greeting is in place.'},
		]);
		await repo.sh('echo "A person says damson." >>notes.txt');
		await machine.type(program, agent.askAgain('Greet the sun'), [
			{read: 'hello.txt'},
			{edit: 'hello.txt', from: 'and to the moon', to: 'but not to the sun'},
			{say: 'It is the sun now.'},
		]);
		const expected = [['Add a greeting', 'Greet the sun'], [null, 'Add a greeting', null]];
		const owners = async () => [await promptsOf(repo, 'hello.txt'), await promptsOf(repo, 'notes.txt')];
		t.deepEqual(await owners(), expected);
		await repo.sh('git commit -qam Notes; git add hello.txt; git commit -qm Hello');
		t.deepEqual(await owners(), expected);
		t.like(await repo.json('why', 'hello.txt:2'), {turn: 2, answer: 'It is the sun now.'});
		const {usage} = await machine.recorded({
			agent: adapter, prompts: ['Add a greeting', 'Greet the sun'], model: opening.model, paths: ['hello.txt', 'notes.txt'], toolCalls: 5,
		});
		t.is(usage.costUsd > 0, [claude, opencode].includes(agent), 'dollars are recorded where the agent reports them');
	});

	test(`${program}: with hooks, a shell command's lines are owned, and the agent is told of a rewind`, async t => {
		const machine = await createMachine(t, {isWrapped: false});
		const {repo} = machine;
		await repo.sh('mkdir -p ~/.copilot; git ait init --agent-hooks');
		if (agent === codex) {
			await approveInCodex(t, machine);
		}

		const {stdout} = await repo.ait('doctor');
		t.regex(stdout, new RegExp(`^ok +agent hooks +${adapter}:`, 'mu'));

		await repo.sh('echo "A person says damson." >>notes.txt');
		await machine.type(program, agent.ask('Use the shell'), [{run: 'echo "The shell says quince." >> notes.txt'}, {say: 'Done.'}]);
		await machine.type(program, agent.askAgain('Add a greeting'), [{write: 'hello.txt', content: 'hello\n'}, {say: 'Done.'}]);
		t.deepEqual(await promptsOf(repo, 'notes.txt'), [null, null, 'Use the shell']);

		const [{id}] = await repo.json('list');
		await repo.json('rewind', id, '0');
		t.deepEqual([repo.has('hello.txt'), repo.read('notes.txt')], [false, `${notes}\nA person says damson.\n`]);
		const [resumed] = await machine.type(program, agent.askAgain('Go on'), [{say: 'I see.'}]);
		t.true(resumed.text.includes(told));
		await machine.recorded({prompts: ['Use the shell', 'Add a greeting', 'Go on']});
	});
}

for (const agent of [copilot, opencode]) {
	const {program, adapter} = agent;

	test(`${program}: a wrapped run is recorded, resumed and applied, turn by turn`, async t => {
		const machine = await createMachine(t);
		const {repo} = machine;
		const before = await repo.state();
		const [opening] = await machine.type(program, agent.ask('Add a greeting'), [{write: 'hello.txt', content: 'hello\n'}, {say: 'It is in place.'}]);
		t.true(opening.text.includes('git worktree of your own'), 'the model is sent the context');
		const {id} = await machine.recorded({agent: adapter, prompt: 'Add a greeting', answer: 'It is in place.'});

		const [resumed] = await machine.type('git', ['ait', 'resume', id, '--prompt', 'Now a farewell'], [{run: 'echo farewell >> hello.txt'}, {say: 'Done.'}]);
		t.true(resumed.text.includes('It is in place.'), 'the model is sent its earlier answer');
		await machine.recorded({id, prompts: ['Add a greeting', 'Now a farewell'], paths: ['hello.txt']});
		t.deepEqual(await repo.state(), before);

		await repo.json('apply', id);
		t.deepEqual(await promptsOf(repo, 'hello.txt'), ['Add a greeting', 'Now a farewell']);
	});
}
