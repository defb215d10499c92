/* eslint-disable ava/no-ignored-test-files -- `npm run test:agents` runs it. */
// What must hold for every agent, told with the real programs.
import fs from 'node:fs';
import test from 'ava';
import {claude, codex, gemini} from './_agents.js';
import {createMachine} from './_machine.js';

const context = 'git worktree of your own';
const prompt = 'Add a "greeting", café style\n\nKeep it $short.';
const greet = [{write: 'hello.txt', content: 'hello\n'}, {say: 'The greeting is in place.'}];
const part = [{write: 'bye.txt', content: 'bye\n'}, {say: 'The farewell is in place.'}];

const holds = ({messages}, role, text) => messages.some(message => message.role === role && message.text.includes(text));

function assertRemembers(t, exchange) {
	t.true(holds(exchange, 'user', prompt), 'the model is sent the earlier prompt');
	t.true(holds(exchange, 'assistant', 'The greeting is in place.'), 'the model is sent its earlier answer');
}

for (const [agent, successor] of [[claude, codex], [codex, gemini], [gemini, claude]]) {
	const {program, adapter} = agent;

	test(`${program}: a wrapped run is recorded, continued and applied`, async t => {
		const machine = await createMachine(t);
		const {repo, home} = machine;
		const before = await machine.belongings();
		const command = 'echo "$AIT_ATTEMPT_ID" > id.txt';
		const [opening, afterReading] = await machine.type(program, agent.ask(prompt), [{read: 'notes.txt'}, {run: command}, ...greet]);
		t.true(holds(opening, 'user', prompt));
		t.true(opening.text.includes(context), 'the model is sent the context');
		t.true(afterReading.text.includes('marmalade'));

		const first = await machine.recorded({
			agent: adapter,
			status: 'succeeded',
			command: [program, ...agent.ask(prompt)],
			title: 'Add a "greeting", café style',
			prompt,
			prompts: [prompt],
			model: opening.model,
			answer: 'The greeting is in place.',
			toolCalls: 3,
			paths: ['hello.txt', 'id.txt'],
			filesRead: ['notes.txt'],
			commandsRun: agent === codex ? ['cat notes.txt', command] : [command],
		});
		t.deepEqual([first.conversationId], agent.conversations(home));
		t.is(await repo.at(first.workspace).git('status', '--short', '--ignored', '--', ':!hello.txt', ':!id.txt'), '');

		const [continued] = await machine.type(program, agent.askAgain('Now a farewell'), part);
		assertRemembers(t, continued);
		await machine.recorded({
			id: first.id,
			status: 'succeeded',
			intent: first.intent,
			conversationId: first.conversationId,
			prompt,
			prompts: [prompt, 'Now a farewell'],
			answer: 'The farewell is in place.',
			toolCalls: 4,
		});
		t.deepEqual(await machine.belongings(), before);
		t.regex(await repo.git('ait', 'logs', first.id), /Keep it \$short.*The greeting is in place.*Now a farewell.*The farewell is in place/su);

		await repo.git('ait', 'apply', first.id);
		const {files} = await repo.state();
		t.deepEqual(files, {
			...before.checkout.files, 'hello.txt': 'hello\n', 'bye.txt': 'bye\n', 'id.txt': `${first.id}\n`,
		});
		t.like(await repo.json('why', 'HEAD'), {attempts: [{id: first.id, status: 'applied', prompt}]});
	});

	test(`${program}: a run from a prompt alone is resumed without its workspace, then handed to ${successor.program}`, async t => {
		const machine = await createMachine(t);
		const {repo, home} = machine;
		const before = await machine.belongings();
		const [opening] = await machine.type('git', ['ait', 'run', '--adapter', adapter, '--prompt', prompt, '--', ...agent.flags], greet);
		t.true(opening.text.includes(context), 'the model is sent the context');
		const first = await machine.recorded({agent: adapter, prompts: [prompt]});

		fs.rmSync(first.workspace, {recursive: true});
		await repo.git('ait', 'cleanup', '--apply');
		await machine.recorded({workspace: null});

		// No flags are given, so the agent may write only if those of the first run carry over.
		const [resumed] = await machine.type('git', ['ait', 'resume', first.id, '--prompt', 'Now a farewell'], [{run: 'cp hello.txt copy.txt'}, ...part]);
		assertRemembers(t, resumed);
		t.true(resumed.text.includes(context), 'the model still has the context');
		await machine.recorded({
			id: first.id, status: 'succeeded', conversationId: first.conversationId, prompts: [prompt, 'Now a farewell'], toolCalls: 3, paths: ['bye.txt', 'copy.txt', 'hello.txt'],
		});
		t.deepEqual(agent.conversations(home), [first.conversationId]);

		const handOver = ['ait', 'resume', first.id, '--adapter', successor.adapter, '--prompt', 'Join them', '--', ...successor.flags];
		const [briefed] = await machine.type('git', handOver, [{run: 'cat copy.txt bye.txt > both.txt'}, {say: 'They are joined.'}]);
		for (const told of [context, 'Keep it $short.', 'Now a farewell', 'The farewell is in place.']) {
			t.true(briefed.text.includes(told), `the next agent is told: ${told}`);
		}

		const third = await machine.recorded({
			id: first.id, agent: successor.adapter, model: briefed.model, prompts: [prompt, 'Now a farewell', 'Join them'], answer: 'They are joined.',
		});
		t.deepEqual([third.conversationId], successor.conversations(home));
		t.deepEqual(await machine.belongings(), before);

		await repo.git('ait', 'apply', first.id);
		t.is(repo.read('both.txt'), 'hello\nbye\n');
	});

	test(`${program}: it gets no more permissions than the user gave, and --version is not a run`, async t => {
		const machine = await createMachine(t);
		t.regex(await machine.repo.must(program, ['--version']), /\d+\.\d+\.\d+/u);
		const flags = {claude: ['--permission-mode', 'default'], codex: ['--sandbox', 'read-only'], gemini: []}[program];
		await machine.type('git', ['ait', 'run', '--adapter', adapter, '--prompt', prompt, '--', ...flags], [greet[0], {say: 'I may not.'}]);
		await machine.recorded({answer: 'I may not.', paths: []});
	});
}

test('Codex is told what an earlier Claude Code attempt found, and not what it loads by itself', async t => {
	const machine = await createMachine(t);
	const {repo} = machine;
	await repo.commit({'AGENTS.md': '# Tokens\nToken expiry is tested by quince.\n', 'CLAUDE.md': '# Tokens\nToken expiry is owned by damson.\n'}, 'Notes');
	await machine.type('claude', claude.ask('Find out why token expiry is wrong'), [{say: 'The clock counts milliseconds and the lifetime seconds.'}]);
	const earlier = await repo.json('show');
	const [opening] = await machine.type('codex', codex.ask('Mend the expiry of tokens'), [{say: 'Done.'}]);
	t.true(opening.text.includes('The clock counts milliseconds and the lifetime seconds.'));
	t.true(opening.text.includes(`Attempt ${earlier.shortId} (claude-code`));
	t.deepEqual([/quince/gu, /damson/gu].map(word => opening.text.match(word).length), [1, 1]);
	const {context} = await repo.json('show');
	t.deepEqual(context.map(({id}) => id).toSorted(), [earlier.id, 'CLAUDE.md:1']);
});

test('the three race, one reviews the winner, and the others are discarded', async t => {
	const machine = await createMachine(t);
	const {repo, model} = machine;
	const agents = [claude, codex, gemini];
	model.scriptEach({
		anthropic: [{write: 'hello.txt', content: 'hello\n'}, {say: 'Done.'}], openai: [{write: 'hello.txt', content: 'bye\n'}, {say: 'Done.'}], gemini: [{write: 'hello.txt', content: 'hello there\n'}, {say: 'Done.'}],
	});
	const entries = agents.flatMap(({program, flags}) => ['--agent', [program, ...flags].join(' ')]);
	await machine.type('git', ['ait', 'race', '--prompt', 'Add a greeting', '--check', 'grep hello hello.txt', ...entries], []);
	const {attempts, commonFiles} = await repo.json('compare');
	const rivals = agents.map(({adapter}) => attempts.find(({agent}) => agent === adapter));
	t.deepEqual(rivals.map(({status, checks}) => [status, checks[0].passed]), [['succeeded', true], ['succeeded', false], ['succeeded', true]]);
	t.is(rivals.reduce((total, {usage}) => total + usage.inputTokens, 0), machine.charged.inputTokens);
	t.like(commonFiles, [{path: 'hello.txt', attempts: {length: 3}}]);

	const steps = [{say: '{"verdict": "needs-work", "findings": ["Shout it"]}'}, {run: 'echo hello! >hello.txt'}, {say: 'Mended.'}, {say: 'Good.\n{"verdict": "approved", "findings": []}'}];
	const [judged, sentBack] = await machine.type('git', ['ait', 'review', rivals[0].id, '--agent', 'codex', '--fix'], steps);
	t.true(judged.text.includes('+hello') && sentBack.text.includes('Shout it'));
	await repo.json('apply', rivals[0].id, '--discard-others');
	t.is(repo.read('hello.txt'), 'hello!\n');
	const discarded = await repo.json('list', '--status', 'discarded');
	t.is(discarded.length, 2);
});
