// From what the user typed to the agent and the command that will run.
import path from 'node:path';
import type {Adapter, Reading} from '../../agents/adapter.js';
import {
	adapterNamed, adapterOfCommand, detectAdapter, listAdapters, plainAgent,
} from '../../agents/registry.js';
import {Failure, usageFailure} from '../../system/failure.js';
import {exists} from '../../system/files/read.js';
import {findExecutable} from '../../system/process/executable.js';
import {nearest} from '../../system/text/nearest.js';
import {oneLine} from '../../system/text/printable.js';
import type {Project} from '../project.js';

export type Asked = {
	adapter?: string;
	prompt?: string;
	/** A whole command; or, with an adapter, flags for its agent. */
	words: string[];
};

export type Invocation = Reading & {
	/** Absent for a plain command. */
	adapter: Adapter | undefined;
	command: string[];
	/** The conversation that the command continues. */
	conversation?: string;
};

export const agentOf = ({adapter}: Invocation) => adapter?.name ?? plainAgent;

export const userDirectory = ({repository}: Project) => path.resolve(repository.root, repository.prefix);

export const isWholeCommand = (words: readonly string[]) => words.length > 0 && !words[0]!.startsWith('-');

export async function chooseAdapter(project: Project, {adapter: name, words}: Asked): Promise<Adapter | undefined> {
	const adapters = listAdapters(await project.settings());
	if (name === undefined || name === plainAgent) {
		return name === undefined ? detectAdapter(adapters, words, userDirectory(project)) : undefined;
	}

	const adapter = adapterNamed(adapters, name);
	if (!adapter) {
		const names = [...adapters.map(known => known.name), plainAgent];
		const guess = nearest(name, names);
		throw usageFailure(`Unknown adapter "${oneLine(name)}"; ${guess ? `did you mean ${guess}?` : `there are ${names.join(', ')}.`}`);
	}

	return adapter;
}

export async function resolveInvocation(project: Project, asked: Asked): Promise<Invocation> {
	const {prompt, words} = asked;
	const adapter = await chooseAdapter(project, asked);
	if (!adapter && words.length === 0) {
		throw usageFailure('No command to run; put one after --, as in: git ait run -- npm run format');
	}

	if (!adapter) {
		return {adapter, command: words, prompt};
	}

	// `--prompt P -- claude --model M` means the same as `--adapter claude-code --prompt P -- --model M`.
	const isBareAgent = prompt !== undefined && adapterOfCommand([adapter], words) && !isWholeCommand(words.slice(1)) && adapter.readCommand(words).prompt === undefined;
	const [program, ...arguments_] = isWholeCommand(words) && !isBareAgent ? words : adapter.start({prompt, flags: isBareAgent ? words.slice(1) : words});
	const command = [isBareAgent ? words[0]! : program!, ...arguments_];
	const reading = adapter.readCommand(command);
	return {
		...reading, adapter, command, prompt: reading.prompt ?? prompt,
	};
}

export function cannotRun(program: string, directory: string): Failure {
	if (program.includes('/') && exists(path.resolve(directory, program))) {
		return new Failure(`Not an executable file: ${oneLine(program)}`, {exitCode: 126});
	}

	return new Failure(`Command not found: ${oneLine(program)}${/\s/u.test(program) ? '; to run a shell line, use sh -c \'…\'' : ''}`, {exitCode: 127});
}

/** A mistyped command makes no attempt. One that only setup, or other code than the user's, provides is given its chance. */
export async function verifyCommand(project: Project, [program = '']: readonly string[], hasOtherCode: boolean): Promise<void> {
	const {workspace: {setup, env}} = await project.settings();
	const mayAppear = 'PATH' in env || (program.includes('/') && !path.isAbsolute(program) && (setup.length > 0 || hasOtherCode));
	if (!mayAppear && !findExecutable(program, userDirectory(project))) {
		throw cannotRun(program, userDirectory(project));
	}
}

/** What the record says was asked. With prompt storage off, the arguments go too, since they may hold the prompt. */
export async function describeInvocation(project: Project, invocation: Invocation) {
	const {storePrompts} = await project.settings();
	const {command, prompt, model} = invocation;
	return {
		agent: agentOf(invocation), model, command: storePrompts ? command : command.slice(0, 1), prompt: storePrompts ? prompt : undefined,
	};
}
