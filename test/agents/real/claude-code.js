/* eslint-disable ava/no-ignored-test-files -- `npm run test:agents` runs it. */
import test from 'ava';
import {claude} from './_agents.js';
import {createMachine} from './_machine.js';

test('a subagent\'s tokens and tools count, but its prompt and answer are not the user\'s', async t => {
	const machine = await createMachine(t);
	const exchanges = await machine.type('claude', claude.ask('Get some help'), [
		{delegate: 'Write the helper file', steps: [{write: 'helper.txt', content: 'helped\n'}, {say: 'The helper is done.'}]},
		{say: 'I had help.'},
	]);
	t.is(exchanges.length, 4);
	await machine.recorded({
		prompts: ['Get some help'], answer: 'I had help.', toolCalls: 2, paths: ['helper.txt'],
	});

	await machine.type('claude', claude.askAgain('Thank it'), [{say: 'Thanked.'}]);
	await machine.recorded({toolCalls: 2});
});

test('unwrapped, two commits into the checkout are one applied attempt', async t => {
	const machine = await createMachine(t, {isWrapped: false});
	const {repo, home} = machine;
	const commit = name => ({run: `echo ${name} > ${name}.txt && git add ${name}.txt && git commit -m "Add ${name}"`});
	const [opening] = await machine.type('claude', claude.ask('Commit two files'), [commit('one'), commit('two'), {say: 'Both are committed.'}]);
	const commits = [await repo.git('rev-parse', 'HEAD~'), await repo.head()];
	t.is(await repo.git('log', '--format=%B', '-2'), 'Add two\n\nAdd one\n');

	const attempt = await machine.recorded({
		agent: 'claude-code', status: 'applied', title: 'Commit two files', prompts: ['Commit two files'], model: opening.model, commits, workspace: null,
	}, {isWhole: false});
	t.deepEqual([attempt.conversationId], claude.conversations(home));
	t.like(await repo.json('why', 'HEAD~'), {attempts: [{id: attempt.id, prompt: 'Commit two files'}]});
});
