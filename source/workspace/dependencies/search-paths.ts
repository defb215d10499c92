// Variables that tell programs where to find code. What they name in the checkout, they name in the workspace instead.
import path from 'node:path';
import {listTrackedAmong} from '../../git/commands/ls-files.js';
import {isWithin} from '../../system/files/paths.js';
import {canRead, isExecutable, listDirectory} from '../../system/files/read.js';
import type {Environment} from '../../system/process/environment.js';
import {listEditableInstalls, pythonPrefixes} from './python.js';
import type {Relocation} from './relocation.js';

/** Each holds a folder, or a list of them. Other variables are left alone: they may name the checkout on purpose. */
export const searchVariables = [
	'PATH',
	'NODE_PATH',
	'PYTHONPATH',
	'MYPYPATH',
	'VIRTUAL_ENV',
	'UV_PROJECT_ENVIRONMENT',
	'RUBYLIB',
	'BUNDLE_GEMFILE',
	'PERL5LIB',
	'CLASSPATH',
	'LD_LIBRARY_PATH',
];

/** Whether a folder of the checkout has untracked programs that its counterpart lacks, such as downloaded tools. */
async function hasOwnPrograms({repository, root}: Relocation, folder: string, moved: string): Promise<boolean> {
	const present = new Set(canRead(moved) ? listDirectory(moved) : []);
	const missing = canRead(folder) ? listDirectory(folder).filter(name => !present.has(name)) : [];
	const programs = missing.filter(name => isExecutable(path.join(folder, name)));
	const entries = programs.map(name => path.join(path.relative(root, moved), name));
	const tracked = await listTrackedAmong(repository, entries);
	return tracked.length < entries.length;
}

/** Whether a folder is in no commit, and was not copied either. */
async function isOnlyInCheckout({repository, root}: Relocation, folder: string, moved: string): Promise<boolean> {
	if (canRead(moved) || !canRead(folder)) {
		return false;
	}

	const tracked = await listTrackedAmong(repository, [path.relative(root, moved)]);
	return tracked.length === 0;
}

async function repointFolder(relocation: Relocation, name: string, folder: string): Promise<string[]> {
	const moved = path.isAbsolute(folder) ? relocation.of(folder) : undefined;
	if (moved === undefined) {
		return [folder];
	}

	if (name === 'PATH') {
		return await hasOwnPrograms(relocation, folder, moved) ? [moved, folder] : [moved];
	}

	return await isOnlyInCheckout(relocation, folder, moved) ? [folder] : [moved];
}

/** An environment that was not copied still names the checkout's packages, but Python looks at PYTHONPATH first. */
function foldersForEditableInstalls(relocation: Relocation, environment: Environment): string[] {
	return pythonPrefixes(environment, relocation.root)
		.filter(prefix => !isWithin(prefix, relocation.root))
		.flatMap(prefix => listEditableInstalls(prefix).filter(({folder}) => !isWithin(folder, prefix)))
		.flatMap(({folder}) => relocation.of(folder) ?? []);
}

/** The environment for a workspace whose files are in place. */
export async function repointEnvironment(relocation: Relocation, inherited: Environment): Promise<Environment> {
	const environment: Environment = {PYTHONPATH: undefined, ...inherited};
	for (const name of searchVariables.filter(name => inherited[name])) {
		const folders = inherited[name]?.split(path.delimiter) ?? [];
		const moved = await Promise.all(folders.map(async folder => repointFolder(relocation, name, folder)));
		environment[name] = moved.flat().join(path.delimiter);
	}

	const editable = foldersForEditableInstalls(relocation, environment);
	if (editable.length > 0) {
		environment.PYTHONPATH = [environment.PYTHONPATH, ...new Set(editable)].filter(Boolean).join(path.delimiter);
	}

	return environment;
}
