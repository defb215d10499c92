import test from 'ava';
import fc from 'fast-check';
import {adapterNamed, adapterOfCommand, listAdapters} from '../../source/agents/registry.js';
import {createSandbox} from '../helpers/sandbox.js';

const adapters = listAdapters({adapters: {custom: {headless: ['custom', 'run', '{prompt}'], resume: ['custom', 'again', '{conversation}', '{prompt}']}}});
const words = line => line.split(' ');

function prepare(folder, command, more) {
	const root = folder.path('project');
	return adapterOfCommand(adapters, command).prepare({
		root, checkout: root, linkedFiles: [], directory: root, scratch: folder.path('scratch'), environment: {HOME: folder.path('home')}, contextFile: folder.path('context.md'), ask: () => '', command, ...more,
	}).command;
}

test('a command line gives its agent, prompt, model and conversation', t => {
	for (const [line, name, reading] of [
		['/opt/claude --allowedTools Bash Edit --model=m -p Fix', 'claude-code', {prompt: 'Fix', model: 'm'}],
		['claude -pc Fix', 'claude-code', {prompt: 'Fix', continues: 'last'}],
		['claude -r ID --fork-session', 'claude-code', {}],
		['codex -p work exec -c model="m" resume ID Fix', 'codex', {prompt: 'Fix', model: 'm', continues: {conversation: 'ID'}}],
		['codex resume --last', 'codex', {continues: 'last'}],
		['codex exec -', 'codex', {}],
		['gemini -m m -i Fix -r', 'gemini', {prompt: 'Fix', model: 'm', continues: 'last'}],
		['aider a.py --model m -m Fix', 'aider', {prompt: 'Fix', model: 'm'}],
		['aider a.py --restore-chat-history', 'aider', {continues: 'last'}],
		['cursor agent --model m Fix it', 'cursor', {prompt: 'Fix it', model: 'm'}],
		['agent --resume ID', 'cursor', {continues: {conversation: 'ID'}}],
		['cursor-agent resume', 'cursor', {continues: 'last'}],
		['custom run --fast=1 Fix', 'custom', {prompt: 'Fix'}],
		['custom run --model m', 'custom', {}],
		['cursor .', undefined, undefined],
	]) {
		const adapter = adapterOfCommand(adapters, words(line));
		t.deepEqual([adapter?.name, adapter?.readCommand(words(line))], [name, reading], `${line}`);
	}
});

test('a headless start adds no permission, and a resume keeps only the user\'s', t => {
	for (const [name, start, previous, resume] of [
		['claude-code', 'claude -p -- Fix', 'claude -p Old --permission-mode plan', 'claude --resume ID --permission-mode plan -p -- Fix'],
		['codex', 'codex exec -- Fix', 'codex -a never -s read-only Old', 'codex -a never exec -s read-only resume ID -- Fix'],
		['gemini', 'gemini --prompt Fix', 'gemini -s -p Old', 'gemini --resume ID -s --prompt Fix'],
		['aider', 'aider --message Fix', 'aider --dry-run -m Old a.py', 'aider --restore-chat-history --file a.py --dry-run --message Fix'],
		['cursor', 'cursor-agent -p -- Fix', 'cursor agent --mode ask Old', 'cursor agent --resume ID --mode ask -p -- Fix'],
		['custom', 'custom run Fix', 'custom run --safe=1 Old', 'custom again --safe=1 ID Fix'],
	]) {
		const adapter = adapterNamed(adapters, name);
		t.deepEqual(adapter.start({prompt: 'Fix', flags: []}), words(start));
		t.deepEqual(adapter.resume({
			conversation: 'ID', prompt: 'Fix', flags: [], previous: words(previous),
		}), words(resume));
	}
});

test('any prompt is still the prompt on the command line that is made for it', t => {
	const prompts = fc.oneof(fc.string({unit: 'grapheme'}), fc.constantFrom('--help', '-p', '--', 'update', 'resume', 'agent', '{prompt}', '--yolo=1'));
	fc.assert(fc.property(fc.constantFrom(...adapters), prompts.filter(prompt => !['', '-'].includes(prompt.trim())), (adapter, prompt) => {
		t.is(adapter.readCommand(adapter.start({prompt, flags: []})).prompt?.trim(), prompt.trim());
	}), {seed: 4, numRuns: 600});
});

test('the user\'s arguments stay, in order, and nothing is written outside the run\'s own folder', t => {
	const folder = createSandbox(t).write({'context.md': 'Context'});
	const word = fc.constantFrom(...words('-p -m -c --model --read -- exec ../a.md Fix --x=y -i'), '', 'two words');
	fc.assert(fc.property(fc.constantFrom(...adapters), fc.array(word), (adapter, given) => {
		const command = [adapter.commands[0].name, ...given];
		const left = [...command];
		for (const word of prepare(folder, command)) {
			left.splice(0, word === left[0] ? 1 : 0);
		}

		t.deepEqual(left, []);
	}), {seed: 4, numRuns: 120});
	t.deepEqual(['project', 'home/.claude', 'home/.codex', 'home/.gemini', 'home/.cursor'].filter(name => folder.has(name)), []);
});

test('the context displaces none of the user\'s own instructions', t => {
	const folder = createSandbox(t).write({
		'context.md': 'Context', 'home/.codex/config.toml': 'developer_instructions = "Mine"', 'home/.aider.conf.yml': 'read:\n  - RULES.md\n',
	});
	t.regex(prepare(folder, ['codex'])[2], /^developer_instructions="Mine\\n\\nContext/u);
	t.deepEqual(prepare(folder, words('claude --bare --append-system-prompt Mine')), words('claude --bare --append-system-prompt Mine'));

	const aider = prepare(folder, ['aider']);
	t.false(aider.includes('--read'));
	t.is(folder.read(aider[aider.indexOf('--load') + 1]), `/read-only "${folder.path('context.md')}"\n`);
});

test('"the last conversation" becomes that of the attempt', t => {
	const folder = createSandbox(t);
	const continued = line => prepare(folder, words(line), {conversation: 'ID'}).join(' ');
	t.regex(continued('claude -c'), / --resume ID$/u);
	t.is(continued('codex exec resume --last'), `codex exec -C ${folder.path('project')} resume ID`);
	t.is(continued('gemini -r latest'), 'gemini --resume ID');
	t.is(continued('cursor-agent --continue'), 'cursor-agent --resume ID');
});
