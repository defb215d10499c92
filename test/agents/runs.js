import test from 'ava';
import {agents, conversation} from '../../fixtures/stand-ins/transcripts.js';
import {asAgent, repositoryWithEveryAgent} from '../helpers/any-agent.js';

const prompt = 'Fix "it"; $(touch ran) {prompt}';

for (const agent of agents) {
	test(`${agent} starts headless with its context, is recorded, and keeps its code without a transcript`, async t => {
		const repo = await repositoryWithEveryAgent(t);
		const before = await repo.state();

		const attempt = await asAgent(repo, {AGENT: agent}, 'run', '--adapter', agent, '--prompt', prompt);

		t.true(attempt.given.words.includes(prompt));
		t.true(attempt.given.context.includes(`# Attempt ${attempt.shortId}`));
		t.like(attempt, {
			agent,
			status: 'succeeded',
			model: 'big-model',
			answer: 'Fixed.\n\n#### Why\n> It was off by one.',
			toolCalls: 3,
			filesRead: ['b'],
			filesWritten: ['a'],
			commandsRun: ['npm test'],
			usage: {inputTokens: 600, cachedTokens: agent === 'aider' ? null : 60, outputTokens: 6},
		});
		t.is(attempt.prompts.at(-1), 'And test it');
		t.regex(attempt.conversationId, agent === 'aider' ? /^[\da-f-]{36}$/u : new RegExp(conversation, 'u'));
		t.deepEqual(attempt.files.map(file => file.path), ['a']);
		t.deepEqual(await repo.state(), before);

		// Reading a named pipe would wait for ever, and permissions do not stop root.
		const damage = 'rm "$@"; mkfifo "$1"; test -z "$2" || mkdir "$2"';
		await repo.sh('rm -rf ~/.claude ~/.codex ~/.gemini ~/.cursor');
		const blind = await asAgent(repo, {AGENT: agent, SCRIPT: damage}, 'run', '--adapter', agent, '--prompt', 'Lose it');
		t.like(blind, {status: 'succeeded', prompt: 'Lose it', intent: {title: 'Lose it'}});
		t.is(blind.usage === null, agent !== 'cursor');
		t.is(await repo.git('show', `${blind.head}:a`), 'a\nedited');
	});
}

test('Aider is given its conversation again on resume, and that is not recorded twice', async t => {
	const repo = await repositoryWithEveryAgent(t);
	const first = await asAgent(repo, {AGENT: 'aider', ANSWER: 'First answer'}, 'run', '--', 'aider', '--model', 'big-model', 'a');

	const second = await asAgent(repo, {AGENT: 'aider'}, 'resume', '--prompt', 'More');

	t.regex(second.given.history, /#### And test it {2}\n\nFirst answer\n/u);
	t.deepEqual(second.given.words.slice(-7), ['--restore-chat-history', '--file', 'a', '--model', 'big-model', '--message', 'More']);
	t.like(second, {
		id: first.id, conversationId: first.conversationId, toolCalls: 6, usage: {outputTokens: 12},
	});
});

test('a program called agent is Cursor only if it is Cursor\'s', async t => {
	const repo = await repositoryWithEveryAgent(t);
	repo.script('../bin/agent', 'echo "$#" >count').script('../cursor-agent/versions/1/start', 'echo "$#" >count');

	const own = await repo.json('run', '--', 'agent', 'Fix it');
	await repo.sh('ln -sf ../cursor-agent/versions/1/start ../bin/agent');

	t.is(own.agent, 'shell');
	t.is(await repo.git('show', `${own.head}:count`), '1');
	t.like(await repo.json('run', '--', 'agent', 'Fix it'), {agent: 'cursor', prompt: 'Fix it'});
});
