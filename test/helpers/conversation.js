// Holds a conversation in a checkout as an agent would: it edits the files, and writes Claude Code's transcript.
import {randomUUID} from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import {createRepository} from './sandbox.js';

export class Conversation {
	/** With `hasHooks`, it calls the hooks in the user's settings. `clock` gives the time of each line. */
	constructor(folder, {hasHooks = false, clock = () => Date.now(), id = randomUUID()} = {}) {
		const home = folder.sandbox.folder.at('home');
		Object.assign(this, {
			folder, hasHooks, clock, id, home,
		});
		this.file = home.path(`.claude/projects/${folder.root.replaceAll(/[^a-z\d]/giu, '-')}/${id}.jsonl`);
		fs.mkdirSync(path.dirname(this.file), {recursive: true});
	}

	line(type, message, more) {
		const line = {
			type, uuid: randomUUID(), sessionId: this.id, cwd: this.folder.root, timestamp: new Date(this.clock()).toISOString(), message, ...more,
		};
		fs.appendFileSync(this.file, `${JSON.stringify(line)}\n`);
	}

	reply(block, more) {
		this.line('assistant', {
			id: randomUUID(), model: 'claude-test', content: [block], usage: {input_tokens: 100, output_tokens: 1}, ...more,
		});
	}

	/** Resolves with what the hooks printed. */
	async hook(event, payload) {
		const groups = this.hasHooks ? JSON.parse(this.home.read('.claude/settings.json')).hooks[event] : [];
		const input = JSON.stringify({session_id: this.id, cwd: this.folder.root, ...payload});
		const outputs = await Promise.all(groups.flatMap(({hooks}) => hooks).map(async ({command}) => this.folder.sh(command, {input})));
		return outputs.join('');
	}

	async prompt(text) {
		const context = await this.hook('UserPromptSubmit', {prompt: text});
		this.line('user', {content: text});
		return context;
	}

	async call(name, input, work) {
		const id = randomUUID();
		const payload = {tool_name: name, tool_input: input, tool_use_id: id};
		this.reply({
			type: 'tool_use', id, name, input,
		});
		await this.hook('PreToolUse', payload);
		const toolUseResult = await work();
		await this.hook('PostToolUse', payload);
		this.line('user', {content: [{type: 'tool_result', tool_use_id: id, content: 'ok'}]}, {toolUseResult});
	}

	/** A subagent's result has no details. */
	async write(file, content, {hasDetails = true} = {}) {
		await this.call('Write', {file_path: this.folder.path(file), content}, () => {
			const originalFile = this.folder.has(file) ? this.folder.read(file) : null;
			this.folder.write({[file]: content});
			return hasDetails ? {type: originalFile === null ? 'create' : 'update', content, originalFile} : undefined;
		});
	}

	async edit(file, from, to, {hasDetails = true} = {}) {
		await this.call('Edit', {file_path: this.folder.path(file), old_string: from, new_string: to}, () => {
			const originalFile = this.folder.read(file);
			this.folder.write({[file]: originalFile.replace(from, () => to)});
			return hasDetails ? {originalFile} : undefined;
		});
	}

	/** `meanwhile` is what somebody else does while the command runs. */
	async run(command, meanwhile) {
		await this.call('Bash', {command}, async () => {
			await this.folder.sh(command, {env: {CLAUDECODE: '1', CLAUDE_CODE_SESSION_ID: this.id}});
			await meanwhile?.();
		});
	}

	/** The hook for the end of a turn is left out, since it starts a reader that could outlive the test. */
	answer(text = 'Done.') {
		this.reply({type: 'text', text}, {stop_reason: 'end_turn'});
	}

	/** A whole turn that adds lines to the end of a file. */
	async append(prompt, file, lines) {
		await this.prompt(prompt);
		await this.write(file, (this.folder.has(file) ? this.folder.read(file) : '') + lines);
		this.answer(`Answer to: ${prompt}`);
	}
}

export const personsFile = 'const person = 1;\nconst alsoPerson = 2;\n';

/** An initialised repository in which a person has committed `a.js`. */
export async function repositoryInPlace(t, ...flags) {
	const repo = await createRepository(t, {files: {'a.js': personsFile, '.gitignore': '.env\n'}});
	fs.mkdirSync(repo.path('../home/.claude'));
	await repo.json('init', ...flags);
	return repo;
}

/** For each line of a file, the prompt that wrote it, or `null`. */
export async function promptsOf(repo, file, ...more) {
	const lines = await repo.json('blame', file, ...more);
	return lines.map(({attempt, prompt}) => attempt && (prompt ?? 'unknown'));
}
