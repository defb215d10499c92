// Wrappers are kept twice. `.ait/shims` is for people to put on PATH. Shell activation uses the copy in the git
// folder, since any commit that is checked out can add programs to `.ait/shims`, however well it is ignored.
import {Buffer} from 'node:buffer';
import path from 'node:path';
import {excludeFolder} from '../../git/commands/exclude.js';
import {areAllIgnored} from '../../git/commands/hooks-path.js';
import {statePath, type Repository} from '../../git/repository.js';
import {parentsOf} from '../../system/files/paths.js';
import {
	exists, inspect, isExecutable, listDirectory, readText,
} from '../../system/files/read.js';
import {makeDirectory, remove, removeIfEmpty} from '../../system/files/write.js';
import {writeHook} from '../hooks/file.js';
import {isWrapper, type AgentProgram} from './agent-programs.js';
import {wrapperText} from './text.js';

export const shimsFolder = '.ait/shims';

export const checkoutShims = ({mainRoot}: Repository) => path.join(mainRoot, shimsFolder);

export const privateShims = (repository: Repository) => statePath(repository, 'shims');

export type WrapperPlan = {
	/** The programs that have a wrapper, or are to get one. */
	names: string[];
	writes: Array<{file: string; text: string}>;
	/** Ours, for names that no adapter has any more. */
	obsolete: string[];
	/** In the way, and not ours to change. */
	blocked: string[];
};

const isOurs = (file: string) => inspect(file)?.isFile() === true && isWrapper(file);

/** A link or a file on the way to `.ait/shims`, which a clone may have brought. */
const obstacleIn = ({mainRoot}: Repository) => [...parentsOf(shimsFolder), shimsFolder].map(folder => path.join(mainRoot, folder)).find(folder => inspect(folder)?.isDirectory() === false);

const foldersOf = (repository: Repository) => obstacleIn(repository) ? [privateShims(repository)] : [privateShims(repository), checkoutShims(repository)];

const oursIn = (folder: string) => listDirectory(folder).map(name => path.join(folder, name)).filter(file => isOurs(file));

/** Committed copies of our wrappers are the project's files. */
async function withoutTracked(repository: Repository, files: string[]): Promise<string[]> {
	const present = files.filter(file => path.dirname(file) === checkoutShims(repository) && exists(file));
	return present.length === 0 || await areAllIgnored(repository, present) ? files : files.filter(file => !present.includes(file));
}

/** A wrapper stays when its agent is missing, since this PATH may not be the usual one. */
export async function planWrappers(repository: Repository, programs: readonly AgentProgram[]): Promise<WrapperPlan> {
	const folders = foldersOf(repository);
	const ours = await withoutTracked(repository, folders.flatMap(folder => oursIn(folder)));
	const wanted = programs.filter(({name, file}) => file !== undefined || ours.some(file => path.basename(file) === name));
	const files = wanted.flatMap(({name, routes}) => folders.map(folder => ({file: path.join(folder, name), text: wrapperText(name, routes)})));
	const blocked = files.map(({file}) => file).filter(file => exists(file) && !ours.includes(file));
	const obstacle = wanted.length > 0 ? obstacleIn(repository) : undefined;
	return {
		names: wanted.map(({name}) => name),
		writes: files.filter(({file, text}) => !blocked.includes(file) && !(isExecutable(file) && readText(file) === text)),
		obsolete: ours.filter(file => !programs.some(({name}) => name === path.basename(file))),
		blocked: obstacle ? [obstacle, ...blocked] : blocked,
	};
}

export function writeWrappers({writes, obsolete}: Pick<WrapperPlan, 'writes' | 'obsolete'>): void {
	for (const {file, text} of writes) {
		makeDirectory(path.dirname(file));
		writeHook(file, Buffer.from(text).toString('latin1'), 0o755);
	}

	for (const file of obsolete) {
		remove(file);
	}
}

/** Comes before planning, which takes a wrapper that git can see for a committed one. */
export function hideWrappers(repository: Repository, programs: readonly AgentProgram[]): void {
	if (!obstacleIn(repository) && (programs.some(({file}) => file !== undefined) || oursIn(checkoutShims(repository)).length > 0)) {
		excludeFolder(repository, shimsFolder);
	}
}

/** Resolves with the names of the programs that had one. */
export async function removeWrappers(repository: Repository): Promise<string[]> {
	const folders = foldersOf(repository);
	hideWrappers(repository, []);
	const obsolete = await withoutTracked(repository, folders.flatMap(folder => oursIn(folder)));
	writeWrappers({writes: [], obsolete});
	for (const folder of folders) {
		removeIfEmpty(folder);
	}

	return [...new Set(obsolete.map(file => path.basename(file)))];
}
