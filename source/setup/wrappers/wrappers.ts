// A wrapper, or shim, is a script with an agent's name that starts the agent as an attempt. agent-programs.ts finds the
// agents to wrap, text.ts writes a wrapper's text, and this file keeps the wrappers on disk.
//
// They are kept twice. `.ait/shims` is for people to put on PATH. Shell activation uses the copy in the git folder,
// since any commit that is checked out can add programs to `.ait/shims`, however well it is ignored.
import {Buffer} from 'node:buffer';
import path from 'node:path';
import {excludeFolder, areAllIgnored} from '../../git/commands/exclude.js';
import {statePath, type Repository} from '../../git/repository.js';
import {parentsOf} from '../../system/files/paths.js';
import {
	exists, inspect, isExecutable, listDirectory, readText,
} from '../../system/files/read.js';
import {makeDirectory, remove, removeIfEmpty} from '../../system/files/write.js';
import {executableMode, writeScript} from '../hooks/file.js';
import {isWrapper, type AgentProgram} from './agent-programs.js';
import {wrapperText} from './text.js';

export const shimsFolder = '.ait/shims';

export const checkoutShims = ({mainRoot}: Repository) => path.join(mainRoot, shimsFolder);

export const privateShims = (repository: Repository) => statePath(repository, 'shims');

/** Both folders that wrappers are kept in. */
export const shimFolders = (repository: Repository) => [privateShims(repository), checkoutShims(repository)];

/** The programs that these wrappers stand for, each once. */
export const programNames = (files: readonly string[]) => [...new Set(files.map(file => path.basename(file)))];

type Wrapper = {file: string; text: string};

export type WrapperPlan = {
	/** The programs that have a wrapper, or are to get one. */
	names: string[];
	writes: Wrapper[];
	/** Our wrappers for names that no adapter has any more. */
	obsolete: string[];
	/** Files that are in the way, and not ours to change. */
	blocked: string[];
};

/** A link or a file on the way to `.ait/shims`, which a clone may have brought. */
function findObstacle({mainRoot}: Repository): string | undefined {
	const folders = [...parentsOf(shimsFolder), shimsFolder].map(folder => path.join(mainRoot, folder));
	return folders.find(folder => inspect(folder)?.isDirectory() === false);
}

function usableFolders(repository: Repository): string[] {
	return findObstacle(repository) ? [privateShims(repository)] : shimFolders(repository);
}

function wrappersIn(folder: string): string[] {
	const files = listDirectory(folder).map(name => path.join(folder, name));
	return files.filter(file => inspect(file)?.isFile() === true && isWrapper(file));
}

/** The wrappers that are ours to change. Committed copies in the checkout are the project's files. */
async function findOurWrappers(repository: Repository, folders: readonly string[]): Promise<string[]> {
	const wrappers = folders.flatMap(folder => wrappersIn(folder));
	const inCheckout = wrappers.filter(file => path.dirname(file) === checkoutShims(repository) && exists(file));
	if (inCheckout.length === 0 || await areAllIgnored(repository, inCheckout)) {
		return wrappers;
	}

	return wrappers.filter(file => !inCheckout.includes(file));
}

const isUpToDate = ({file, text}: Wrapper) => isExecutable(file) && readText(file) === text;

export async function planWrappers(repository: Repository, programs: readonly AgentProgram[]): Promise<WrapperPlan> {
	const folders = usableFolders(repository);
	const ours = await findOurWrappers(repository, folders);

	// A wrapper stays when its agent is missing, since this PATH may not be the usual one.
	const alreadyWrapped = programNames(ours);
	const toWrap = programs.filter(({name, file}) => file !== undefined || alreadyWrapped.includes(name));
	const wanted = toWrap.flatMap(({name, routes}) =>
		folders.map(folder => ({file: path.join(folder, name), text: wrapperText(name, routes)})));
	const blocked = wanted.map(({file}) => file).filter(file => exists(file) && !ours.includes(file));
	const obstacle = toWrap.length > 0 ? findObstacle(repository) : undefined;
	return {
		names: toWrap.map(({name}) => name),
		writes: wanted.filter(wrapper => !blocked.includes(wrapper.file) && !isUpToDate(wrapper)),
		obsolete: ours.filter(file => !programs.some(({name}) => name === path.basename(file))),
		blocked: obstacle ? [obstacle, ...blocked] : blocked,
	};
}

export function writeWrappers({writes, obsolete}: Pick<WrapperPlan, 'writes' | 'obsolete'>): void {
	for (const {file, text} of writes) {
		makeDirectory(path.dirname(file));
		writeScript(file, Buffer.from(text).toString('latin1'), executableMode);
	}

	for (const file of obsolete) {
		remove(file);
	}
}

/** Has git ignore `.ait/shims`. Call it before planning, which takes a wrapper that git can see for a committed one. */
export function hideWrappers(repository: Repository, programs: readonly AgentProgram[]): void {
	if (findObstacle(repository)) {
		return;
	}

	const isAnyInstalled = programs.some(({file}) => file !== undefined);
	if (isAnyInstalled || wrappersIn(checkoutShims(repository)).length > 0) {
		excludeFolder(repository, shimsFolder);
	}
}

/** Resolves with the names of the programs that had a wrapper. */
export async function removeWrappers(repository: Repository): Promise<string[]> {
	const folders = usableFolders(repository);
	hideWrappers(repository, []);
	const ours = await findOurWrappers(repository, folders);
	writeWrappers({writes: [], obsolete: ours});
	for (const folder of folders) {
		removeIfEmpty(folder);
	}

	return programNames(ours);
}
