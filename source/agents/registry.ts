import path from 'node:path';
import process from 'node:process';
import type {Settings} from '../config/settings.js';
import {realPath} from '../system/files/read.js';
import {findExecutable} from '../system/process/executable.js';
import type {Adapter} from './adapter.js';
import {aider} from './aider/adapter.js';
import {claudeCode} from './claude-code/adapter.js';
import {codex} from './codex/adapter.js';
import {cursor} from './cursor/adapter.js';
import {customAdapter} from './custom/adapter.js';
import {gemini} from './gemini/adapter.js';

/** The name recorded for a command that is no agent we know. */
export const plainAgent = 'shell';

/** `--adapter` may name the agent behind a script or `npx`, whose arguments we can neither read nor add to. */
function forOwnCommands(adapter: Adapter): Adapter {
	const isOwn = (command: readonly string[]) => adapterOfCommand([adapter], command) !== undefined;
	const {resume} = adapter;
	return {
		...adapter,
		readCommand: command => isOwn(command) ? adapter.readCommand(command) : {},
		prepare: launch => isOwn(launch.command) ? adapter.prepare(launch) : {command: [...launch.command]},
		resume: resume && (request => resume({...request, previous: isOwn(request.previous) ? request.previous : []})),
	};
}

export const builtInAdapters: Adapter[] = [claudeCode, codex, gemini, aider, cursor].map(adapter => forOwnCommands(adapter));

/** The user's own come first, and replace a built-in one of the same name. */
export const listAdapters = ({adapters}: Pick<Settings, 'adapters'>): Adapter[] => [
	...Object.entries(adapters).map(([name, settings]) => customAdapter(name, settings)),
	...builtInAdapters.filter(({name}) => !Object.hasOwn(adapters, name)),
];

/** By its own name, or by that of one of its commands. */
export const adapterNamed = (adapters: readonly Adapter[], name: string) =>
	adapters.find(adapter => adapter.name === name) ?? adapters.find(adapter => adapter.commands.some(command => command.name === name));

export const adapterOfCommand = (adapters: readonly Adapter[], [program = '', first]: readonly string[]) =>
	adapters.find(adapter => adapter.commands.some(({name, subcommand}) => name === path.basename(program) && (subcommand === undefined || subcommand === first)));

/** The agent that a command starts, when nobody has named one. A script that happens to be called `agent` is none. */
export function detectAdapter(adapters: readonly Adapter[], command: readonly string[], directory: string): Adapter | undefined {
	const [program = ''] = command;
	const adapter = adapterOfCommand(adapters, command);
	const proof = adapter?.commands.find(({name}) => name === path.basename(program))?.proof;
	if (proof === undefined) {
		return adapter;
	}

	const pastWrappers = (process.env.PATH ?? '').split(path.delimiter).filter(folder => !path.resolve(folder).endsWith('/.ait/shims'));
	const file = findExecutable(program, directory, pastWrappers.join(path.delimiter));
	return file !== undefined && realPath(file)?.includes(proof) ? adapter : undefined;
}
