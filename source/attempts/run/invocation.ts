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

/** The conversation that the command names by its id, as `claude --resume ID` does. */
export function namedConversation({continues}: Invocation): string | undefined {
	return typeof continues === 'object' ? continues.conversation : undefined;
}

/** The folder in which the user typed the command. */
export const userDirectory = ({repository}: Project) => path.resolve(repository.root, repository.prefix);

/** Whether the words begin with a program, and so are not just flags for an agent. */
export const isWholeCommand = ([first]: readonly string[]) => first !== undefined && !first.startsWith('-');

function unknownAdapter(name: string, adapters: readonly Adapter[]): Failure {
	const names = [...adapters.map(known => known.name), plainAgent];
	const guess = nearest(name, names);
	const advice = guess ? `did you mean ${guess}?` : `there are ${names.join(', ')}.`;
	return usageFailure(`Unknown adapter "${oneLine(name)}"; ${advice}`);
}

/** The adapter that was named, or else the one that knows the command. A plain command has none. */
export async function chooseAdapter(project: Project, {adapter: name, words}: Asked): Promise<Adapter | undefined> {
	const adapters = listAdapters(await project.settings());
	if (name === undefined) {
		return detectAdapter(adapters, words, userDirectory(project));
	}

	if (name === plainAgent) {
		return undefined;
	}

	const adapter = adapterNamed(adapters, name);
	if (!adapter) {
		throw unknownAdapter(name, adapters);
	}

	return adapter;
}

/** Whether the words are the agent's program followed only by flags, with no prompt of their own. */
function isAgentWithoutPrompt(adapter: Adapter, words: readonly string[]): boolean {
	return adapterOfCommand([adapter], words) !== undefined
		&& !isWholeCommand(words.slice(1))
		&& adapter.readCommand(words).prompt === undefined;
}

function agentCommand(adapter: Adapter, {prompt, words}: Asked): string[] {
	const [program, ...flags] = words;
	// `--prompt P -- claude --model M` means the same as `--adapter claude-code --prompt P -- --model M`.
	if (prompt !== undefined && program !== undefined && isAgentWithoutPrompt(adapter, words)) {
		const [, ...arguments_] = adapter.start({prompt, flags});
		return [program, ...arguments_];
	}

	return isWholeCommand(words) ? [...words] : adapter.start({prompt, flags: words});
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

	const command = agentCommand(adapter, asked);
	const reading = adapter.readCommand(command);
	return {
		...reading,
		adapter,
		command,
		prompt: reading.prompt ?? prompt,
	};
}

/** The error for a program that cannot be run, with the exit status that a shell would give. */
export function cannotRun(program: string, directory: string): Failure {
	if (program.includes('/') && exists(path.resolve(directory, program))) {
		return new Failure(`Not an executable file: ${oneLine(program)}`, {exitCode: 126});
	}

	const advice = /\s/u.test(program) ? '; to run a shell line, use sh -c \'…\'' : '';
	return new Failure(`Command not found: ${oneLine(program)}${advice}`, {exitCode: 127});
}

/**
Fails if the program does not exist, so that a mistyped command makes no attempt. One that may yet appear in the
workspace passes. `hasOtherCode` says that the workspace will not start from the user's own checkout.
*/
export async function verifyCommand(
	project: Project,
	[program = '']: readonly string[],
	hasOtherCode: boolean,
): Promise<void> {
	const {workspace: {setup, env}} = await project.settings();
	const isRelativePath = program.includes('/') && !path.isAbsolute(program);
	const mayHaveOtherFiles = setup.length > 0 || hasOtherCode;
	const mayAppear = 'PATH' in env || (isRelativePath && mayHaveOtherFiles);
	if (!mayAppear && !findExecutable(program, userDirectory(project))) {
		throw cannotRun(program, userDirectory(project));
	}
}

/** What the record says was asked. With prompt storage off, the arguments go too, since they may hold the prompt. */
export async function describeInvocation(project: Project, invocation: Invocation) {
	const {storePrompts} = await project.settings();
	const {command, prompt, model} = invocation;
	return {
		agent: agentOf(invocation),
		model,
		command: storePrompts ? command : command.slice(0, 1),
		prompt: storePrompts ? prompt : undefined,
	};
}
