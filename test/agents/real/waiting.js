/* eslint-disable ava/no-ignored-test-files -- `npm run test:agents` runs it. */
import {setTimeout} from 'node:timers/promises';
import test from 'ava';
import {pathsOf} from '../../helpers/attempts.js';
import {until} from '../../helpers/sandbox.js';
import {createMachine} from './_machine.js';

const askers = [
	{command: ['claude', '--permission-mode', 'default'], step: {run: 'touch asked.txt; sleep 7'}, question: /Do you want to proceed/u},
	{command: ['codex', '--sandbox', 'read-only', '--ask-for-approval', 'on-request'], step: {run: 'touch asked.txt; sleep 7', escalates: true}, question: /Would you like to run/u},
];

for (const {command, step, question} of askers) {
	test(`${command[0]}: it waits at a permission prompt and after its turn, and works in between`, async t => {
		const {repo, home, model} = await createMachine(t, {isWrapped: false});
		home.write({'.aitrc': 'notify: echo "$AIT_WAITING_FOR $AIT_TITLE" >>~/notified\n'});
		const {id} = await repo.json('run', '--detach', '--', ...command);
		t.teardown(async () => repo.ait('stop', '--all'));
		const idle = async () => repo.json('wait', id, '--idle', '--timeout', '90s');
		const screen = async () => repo.git('ait', 'logs', id, '--output');
		await until(async () => /for shortcuts|default · /u.test(await screen()));
		await idle();

		model.script(step, {say: 'The file is there.'});
		await repo.json('send', id, 'Make a file');
		t.like(await idle(), {status: 'running', activity: 'waiting', intent: {title: 'Make a file'}});
		t.regex(await screen(), question);
		await repo.json('comment', id, '--at', 'notes.txt:1', 'Spell it out');
		t.like(await repo.ait('resume', id, '--comments'), {exitCode: 1});

		await repo.json('send', id, '');
		await setTimeout(4500);
		t.like(await repo.json('show', id), {activity: 'working'}, 'a long, silent command is no wait');
		await idle();
		const shown = await repo.json('show', id);
		t.like(shown, {activity: 'waiting', prompts: ['Make a file'], answer: 'The file is there.'});
		t.deepEqual(pathsOf(shown), ['asked.txt']);
		t.regex(await repo.git('ait', 'logs', id), /Make a file[^]*touch asked\.txt[^]*The file is there\./u);
		const printed = await screen();
		t.is(printed.match(/The file is there\./gu).length, 1);

		model.script({say: 'It is spelled out.'});
		t.like(await repo.json('resume', id, '--comments'), {comments: [{sent: true}]});
		await idle();
		t.regex(model.exchanges.findLast(exchange => exchange.step).text, /notes\.txt:1\\n> The notes say marmalade\.\\nSpell it out/u);
		await repo.json('apply', id, '--now');
		t.true(repo.has('asked.txt'));
		await until(() => home.read('notified').split('\n').length > 3);
		t.is(home.read('notified'), 'question Make a file\nprompt Make a file\nprompt Make a file\n');
		t.deepEqual([model.faults, model.unplayed], [[], []]);
	});
}

test('race says which agents were refused their tools', async t => {
	const {repo, model} = await createMachine(t, {isWrapped: false});
	const steps = () => [{write: 'a.txt', content: 'a\n'}, {say: 'I was not allowed to.'}];
	model.scriptEach({anthropic: steps(), openai: steps()});
	const {stdout, stderr} = await repo.ait('race', '--prompt', 'Write a', '--agent', 'claude --permission-mode default', '--agent', 'codex --sandbox read-only');
	t.is(stdout.match(/no changes +\d/gu)?.length, 2, stdout);
	t.is(stderr.match(/refused the use of its tools/gu)?.length, 2, stderr);
	t.regex(stderr, /--permission-mode acceptEdits/u);
});
