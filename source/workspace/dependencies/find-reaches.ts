// Finds what still leads from a workspace to the code of the user's checkout. See ../reaches.ts.
import os from 'node:os';
import path from 'node:path';
import {isWithin} from '../../system/files/paths.js';
import {canRead, inspect, listDirectory} from '../../system/files/read.js';
import type {Environment} from '../../system/process/environment.js';
import {isPythonEnvironment} from './installed.js';
import {listEditableInstalls, pythonPrefixes} from './python.js';
import type {Relocation} from './relocation.js';
import {resolveLinks} from './resolve-links.js';
import {searchVariables} from './search-paths.js';

/** Other people's packages are the same for every attempt, so loading them from the checkout fools no check. */
function isAmongPackages(file: string): boolean {
	return /\/(?:node_modules|site-packages)(?:\/|$)/u.test(file)
		|| isPythonEnvironment(file)
		|| isPythonEnvironment(path.dirname(file));
}

function leadsToCode(relocation: Relocation, file: string): boolean {
	const real = resolveLinks(file);
	return relocation.ofSpelling(real) !== undefined && !isAmongPackages(real);
}

const pathsIn = (folder: string) => canRead(folder) && !inspect(resolveLinks(folder))?.isFile()
	? listDirectory(folder).map(name => path.join(folder, name))
	: [];

/** The links by which npm and pnpm workspaces put a project's own packages in a `node_modules`. */
function packageLinks(modules: string): string[] {
	return pathsIn(modules)
		.flatMap(file => path.basename(file).startsWith('@') ? pathsIn(file) : [file])
		.filter(file => inspect(file)?.isSymbolicLink());
}

const lacksPackages = (modules: string) => !canRead(modules) || packageLinks(modules).some(link => !canRead(link));

/** Folders of packages that Node looks in. */
function moduleFolders(relocation: Relocation, environment: Environment, entries: string[]): string[] {
	const {repository, root} = relocation;
	const own = entries.filter(entry => path.basename(entry) === 'node_modules').map(entry => path.join(root, entry));
	// For a missing package Node looks in each folder above, and a workspace may lie inside the checkout.
	const looksAbove = isWithin(root, repository.mainRoot) && lacksPackages(path.join(root, 'node_modules'));
	const above = looksAbove ? [path.join(repository.mainRoot, 'node_modules')] : [];
	const listed = environment.NODE_PATH?.split(path.delimiter).filter(folder => path.isAbsolute(folder)) ?? [];
	const onPath = environment.PATH?.split(path.delimiter).filter(folder => folder.endsWith('node_modules/.bin')) ?? [];
	const inCheckout = onPath.filter(folder => relocation.of(folder)).map(folder => path.dirname(folder));
	return [...own, ...above, ...listed, ...inCheckout];
}

function reachesThroughVariables(relocation: Relocation, environment: Environment): string[] {
	// Where the home folder is the checkout, each of the user's tools lies inside it.
	const names = relocation.of(os.homedir()) ? searchVariables.filter(name => name !== 'PATH') : searchVariables;
	return names.flatMap(name => (environment[name]?.split(path.delimiter) ?? [])
		.filter(folder => path.isAbsolute(folder) && canRead(folder) && leadsToCode(relocation, folder))
		.map(folder => `${folder} in ${name}`));
}

/** `entries` are the workspace's untracked paths. Setup or a hook may have linked some to the checkout's. */
export function findReaches(relocation: Relocation, environment: Environment, entries: string[]): string[] {
	const {root} = relocation;
	const modules = moduleFolders(relocation, environment, entries)
		.filter(folder => packageLinks(folder).some(link => leadsToCode(relocation, link)))
		.map(folder => `the links in ${resolveLinks(folder)}`);
	const environments = entries.map(entry => path.join(root, entry)).filter(folder => isPythonEnvironment(folder));
	const editable = [...environments, ...pythonPrefixes(environment, root)]
		.flatMap(prefix => listEditableInstalls(prefix))
		.filter(({folder}) => leadsToCode(relocation, folder))
		.map(({file}) => `the editable install ${resolveLinks(file)}`);
	return [...new Set([...reachesThroughVariables(relocation, environment), ...modules, ...editable])];
}
