// Which agents are installed, seen past our own wrappers.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import type {Adapter} from '../../agents/adapter.js';
import {adapterNamed, listAdapters} from '../../agents/registry.js';
import type {Project} from '../../attempts/project.js';
import {defaultSettings} from '../../config/settings.js';
import {Failure, usageFailure} from '../../system/failure.js';
import {canAccess, isExecutable, realPath} from '../../system/files/read.js';
import {oneLine} from '../../system/text/printable.js';
import {ambiguousNames, wrapperHeader, type Route} from './text.js';

/** A name that one or more agents go by. */
export type AgentProgram = {
	name: string;
	routes: Route[];
	/** Absent if it is not on PATH. */
	file: string | undefined;
};

/** A wrapper runs these itself, so wrapping one would never end. */
const neededByWrappers = new Set(['git', 'git-ait', 'ait', 'node', 'sh', 'env', 'readlink']);

const canBeWrapped = (name: string) => /^\w[\w+.-]*$/u.test(name) && !neededByWrappers.has(name);

export function isWrapper(file: string): boolean {
	if (!canAccess(file, fs.constants.R_OK) || !fs.statSync(file).isFile()) {
		return false;
	}

	const start = Buffer.alloc(wrapperHeader.length);
	const descriptor = fs.openSync(file, 'r');
	try {
		fs.readSync(descriptor, start);
		return start.toString() === wrapperHeader;
	} finally {
		fs.closeSync(descriptor);
	}
}

/** Every program of this name, in the order of PATH. */
export function programsOnPath(name: string): string[] {
	const folders = (process.env.PATH ?? '').split(path.delimiter);
	return folders.map(folder => path.resolve(folder, name)).filter(file => isExecutable(file));
}

function findAgent(name: string): string | undefined {
	const file = programsOnPath(name).find(file => !isWrapper(file));
	const realFile = file === undefined ? undefined : realPath(file);
	if (realFile === undefined) {
		return undefined;
	}

	const requiredInPath = ambiguousNames.get(name);
	return requiredInPath === undefined || realFile.includes(requiredInPath) ? file : undefined;
}

export function findAgentPrograms(adapters: readonly Adapter[]): AgentProgram[] {
	const routes = adapters.flatMap(adapter =>
		adapter.commands.map(({name, subcommand}) => ({name, adapter, subcommand})));
	const names = new Set(routes.map(({name}) => name).filter(name => canBeWrapped(name)));
	return [...names].map(name => ({
		name,
		routes: routes.filter(route => route.name === name),
		file: findAgent(name),
	}));
}

/** If the settings have a mistake, only the built-in adapters, and `settingsFault` says what is wrong. */
export async function knownAdapters(project: Project): Promise<{adapters: Adapter[]; settingsFault?: string}> {
	try {
		return {adapters: listAdapters(await project.settings())};
	} catch (error) {
		if (!(error instanceof Failure)) {
			throw error;
		}

		return {adapters: listAdapters(defaultSettings(project.repository)), settingsFault: error.message};
	}
}

export function requireAdapter(adapters: readonly Adapter[], name: string): Adapter {
	const adapter = adapterNamed(adapters, name);
	if (!adapter) {
		const known = adapters.map(({name}) => name).join(', ');
		throw usageFailure(`Unknown agent "${oneLine(name)}"; the agents are ${known}.`);
	}

	return adapter;
}
