// Lists the built-in and custom adapters, and finds the one for a name or a command.
import path from 'node:path';
import process from 'node:process';
import type {Settings} from '../config/settings.js';
import {realPath} from '../system/files/read.js';
import {findExecutable} from '../system/process/executable.js';
import type {Adapter, AgentCommand} from './adapter.js';
import {aider} from './aider/adapter.js';
import {claudeCode} from './claude-code/adapter.js';
import {codex} from './codex/adapter.js';
import {copilot} from './copilot/adapter.js';
import {cursor} from './cursor/adapter.js';
import {customAdapter} from './custom/adapter.js';
import {gemini} from './gemini/adapter.js';
import {opencode} from './opencode/adapter.js';

/** The name recorded for a command that is no agent we know. */
export const plainAgent = 'shell';

/** `--adapter` may name the agent behind a script or `npx`, whose arguments we can neither read nor add to. */
function limitToOwnCommands(adapter: Adapter): Adapter {
	const isOwn = (command: readonly string[]) => adapterOfCommand([adapter], command) !== undefined;
	const limited: Adapter = {
		...adapter,
		readCommand: command => isOwn(command) ? adapter.readCommand(command) : {},
		prepare: launch => isOwn(launch.command) ? adapter.prepare(launch) : {command: [...launch.command]},
	};
	const {resume} = adapter;
	if (resume) {
		limited.resume = request => resume({...request, previous: isOwn(request.previous) ? request.previous : []});
	}

	return limited;
}

export const builtInAdapters = [claudeCode, codex, gemini, copilot, opencode, aider, cursor]
	.map(adapter => limitToOwnCommands(adapter));

/** The user's own come first, and replace a built-in one of the same name. */
export const listAdapters = ({adapters}: Pick<Settings, 'adapters'>): Adapter[] => [
	...Object.entries(adapters).map(([name, settings]) => customAdapter(name, settings)),
	...builtInAdapters.filter(({name}) => !Object.hasOwn(adapters, name)),
];

/** By its own name, or by that of one of its commands. */
export const adapterNamed = (adapters: readonly Adapter[], name: string) =>
	adapters.find(adapter => adapter.name === name)
	?? adapters.find(adapter => adapter.commands.some(command => command.name === name));

/** Goes by the command's words alone. */
export function adapterOfCommand(adapters: readonly Adapter[], command: readonly string[]): Adapter | undefined {
	const [program = '', firstArgument] = command;
	const matches = ({name, subcommand}: AgentCommand) =>
		name === path.basename(program) && (subcommand === undefined || subcommand === firstArgument);
	return adapters.find(adapter => adapter.commands.some(known => matches(known)));
}

/** The file that a program's name leads to, past our own wrappers and any links. */
function realProgram(program: string, directory: string): string | undefined {
	const folders = (process.env.PATH ?? '').split(path.delimiter);
	const withoutWrappers = folders.filter(folder => !path.resolve(folder).endsWith('/.ait/shims'));
	const file = findExecutable(program, directory, withoutWrappers.join(path.delimiter));
	return file === undefined ? undefined : realPath(file);
}

/** The agent that a command starts, when nobody has named one. A script that happens to be called `agent` is none. */
export function detectAdapter(
	adapters: readonly Adapter[],
	command: readonly string[],
	directory: string,
): Adapter | undefined {
	const [program = ''] = command;
	const adapter = adapterOfCommand(adapters, command);
	const pathPart = adapter?.commands.find(({name}) => name === path.basename(program))?.proof;
	if (pathPart === undefined) {
		return adapter;
	}

	return realProgram(program, directory)?.includes(pathPart) ? adapter : undefined;
}
