import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import fc from 'fast-check';
import {
	agents, conversation, cursorStream, transcriptsOf, writeTranscripts,
} from '../../fixtures/stand-ins/transcripts.js';
import {adapterNamed, listAdapters} from '../../source/agents/registry.js';
import {Digest} from '../../source/attempts/conversation/digest.js';
import {repositoryWithEveryAgent} from '../helpers/any-agent.js';
import {createSandbox} from '../helpers/sandbox.js';

const adapters = listAdapters({adapters: {custom: {headless: ['custom', '{prompt}']}}});
const since = Date.parse('2026-01-02T03:04:05Z');

/** A run that has been prepared, and what its agent would write. */
function prepareRun(folder, agent, story) {
	const adapter = adapterNamed(adapters, agent);
	const [home, directory, scratch] = ['home', 'my project', 'scratch'].map(name => folder.path(name));
	const place = {
		root: directory, checkout: directory, linkedFiles: [], directory, scratch, environment: {HOME: home},
	};
	const {notes = {}, environment} = adapter.prepare({
		...place, command: adapter.start({flags: []}), contextFile: folder.path('context.md'), ask: () => '',
	});
	const files = transcriptsOf(agent, {
		home, directory, time: since, chatFile: notes.chat, eventsFile: notes.events, transcriptFile: environment?.AIT_TRANSCRIPT_FILE, ...story,
	});
	async function read(more) {
		const digest = new Digest(place);
		for await (const entry of adapter.read({
			...place, notes, since, output: cursorStream, ...more,
		})) {
			digest.add(entry);
		}

		return digest.summary;
	}

	const expected = {
		conversation: notes.conversation ?? conversation,
		model: 'big-model',
		prompts: ['Fix the 日本 bug\n\nIt is in a.', 'And test it'],
		answer: 'Fixed.\n\n#### Why\n> It was off by one.',
		turns: [{answer: 'Looking.'}, {answer: 'Fixed.\n\n#### Why\n> It was off by one.'}],
		usage: {
			inputTokens: 600, cachedTokens: agent === 'aider' ? undefined : 60, outputTokens: 6, costUsd: undefined,
		},
		toolCalls: 3,
		filesRead: ['b'],
		filesWritten: ['a'],
		commands: ['npm test'],
	};
	return {files, read, expected};
}

function rewrite(files, change) {
	for (const [file, lines] of Object.entries(files)) {
		fs.rmSync(file, {force: true});
		writeTranscripts({[file]: file.endsWith('.project_root') ? lines : change(lines, file)});
	}
}

/** The value with one of its parts, however deep, replaced. */
function withPart(value, [step, ...steps], part) {
	const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
	const key = keys[step % keys.length];
	return key === undefined ? part : Object.assign(structuredClone(value), {[key]: withPart(value[key], steps, part)});
}

for (const agent of agents) {
	test(`${agent}: the conversation is read whole, with unknown and torn lines skipped`, async t => {
		const {files, read, expected} = prepareRun(createSandbox(t), agent);
		writeTranscripts(files);
		t.deepEqual(await read(), expected);

		const noise = line => ['', 'null', '[1]', '\0ÿ', JSON.stringify(line).slice(0, -1), '{"type":"from-the-future","kind":"new"}', line];
		rewrite(files, (lines, file) => file.endsWith('.jsonl') ? lines.flatMap(line => noise(line)) : lines);
		fs.appendFileSync(Object.keys(files).findLast(file => file.endsWith('.jsonl')), '{"type":"user","mess');
		t.deepEqual(await read(), expected);
	});

	test(`${agent}: no change to a transcript makes reading it fail`, async t => {
		const {files, read} = prepareRun(createSandbox(t), agent);
		const change = fc.record({line: fc.nat(), steps: fc.array(fc.nat(), {maxLength: 5}), part: fc.oneof(fc.jsonValue({maxDepth: 2}), fc.string({unit: 'binary'}))});
		await fc.assert(fc.asyncProperty(fc.array(change, {minLength: 1, maxLength: 12}), async changes => {
			rewrite(files, original => {
				const lines = [...original];
				for (const {line, steps, part} of changes) {
					lines[line % lines.length] = withPart(lines[line % lines.length], steps, part);
				}

				return lines;
			});
			const {usage = {}, prompts, filesRead, filesWritten, commands, answer = '', model = ''} = await read();
			t.true([...prompts, ...filesRead, ...filesWritten, ...commands, answer, model].every(text => typeof text === 'string'));
			t.true(Object.values(usage).every(amount => amount === undefined || (Number.isSafeInteger(amount) && amount >= 0)));
		}), {seed: 4, numRuns: 60});
	});
}

for (const agent of ['claude-code', 'codex', 'gemini', 'cursor']) {
	test(`${agent}: an earlier run and another folder's conversation are left out`, async t => {
		const folder = createSandbox(t);
		writeTranscripts(prepareRun(folder, agent, {time: since - 60_000}).files);
		const elsewhere = Object.entries(transcriptsOf(agent, {home: folder.path('home'), directory: folder.path('my project-2'), time: since}));
		writeTranscripts(Object.fromEntries(elsewhere.map(([file, lines]) => [file.replace('rollout-', 'rollout-other-'), lines])));

		t.deepEqual(await prepareRun(folder, agent).read({output: ''}), new Digest({}).summary);
	});
}

test('without a transcript, Cursor\'s printed JSON is read', async t => {
	t.like(await prepareRun(createSandbox(t), 'cursor').read(), {
		conversation, model: 'big-model', answer: 'Printed.', usage: {inputTokens: 600, cachedTokens: 60, outputTokens: 6},
	});
});

test('a transcript larger than the heap is read to its end', async t => {
	const repo = await repositoryWithEveryAgent(t);
	const reply = (n, text) => JSON.stringify({type: 'assistant', message: {id: `long-${n}`, content: [{type: 'text', text}], usage: {output_tokens: 1}}});
	const more = repo.path('../more.jsonl');
	for (let n = 0; n < 2000; n++) {
		writeTranscripts({[more]: [reply(n, `${n} ${'word '.repeat(20_000)}`)]});
	}

	writeTranscripts({[more]: [reply('overlong', 'x'.repeat(17 * 1024 * 1024)), reply('last', 'The end.')]});
	const env = {
		AGENT: 'claude-code', REPORT: repo.path('../report'), SCRIPT: `cat '${more}' >>"$1"`,
	};

	const output = await repo.must(process.execPath, ['--max-old-space-size=48', path.join(repo.path('../bin'), 'git-ait'), 'run', '--json', 'claude'], {env});

	t.like(JSON.parse(output), {answer: 'The end.', usage: {outputTokens: 6 + 2000 + 1}, files: [{path: 'a'}]});
});
