// Which folder our hooks belong in, and whether it is this clone's own to change.
import path from 'node:path';
import {areAllIgnored, hooksFolder} from '../../git/commands/hooks-path.js';
import type {Repository} from '../../git/repository.js';
import {isWithin} from '../../system/files/paths.js';
import {
	exists, inspect, isExecutable, realPath,
} from '../../system/files/read.js';
import {placementOf} from './file.js';
import {wantedHooks} from './text.js';

export type HookSite = {
	/** With links resolved, since `.git/hooks` may be one to a tracked folder. */
	folder: string;
	/** Husky gives these files to `sh`, whatever their mode and first line. */
	isHuskyScripts: boolean;
	/** The hooks that are to hold our part. */
	names: string[];
};

export function resolveLinks(file: string): string {
	return realPath(file) ?? path.join(resolveLinks(path.dirname(file)), path.basename(file));
}

/** The folder of a project's own husky scripts, if `folder` is the one that husky generates inside it. */
export const huskyScriptsOf = (folder: string) => path.basename(folder) === '_' && exists(path.join(folder, 'h')) ? path.dirname(folder) : undefined;

/** The hooks that git would run without our part. */
export const missingHooks = ({folder, isHuskyScripts, names}: HookSite) =>
	names.filter(name => !placementOf(path.join(folder, name)) || !(isHuskyScripts || isExecutable(path.join(folder, name))));

/** Absent if hooks are turned off, as by `core.hooksPath=/dev/null`. */
export async function findHookSite(repository: Repository, {canShare}: {canShare: boolean}): Promise<HookSite | undefined> {
	const folder = resolveLinks(await hooksFolder(repository));
	if (repository.config.get('core.hookspath') === '' || inspect(folder)?.isDirectory() === false) {
		return undefined;
	}

	// Husky rewrites its generated folder at each install, so the project's scripts are the lasting place.
	const scripts = huskyScriptsOf(folder);
	const names = wantedHooks(repository);
	const lasting = scripts === undefined ? undefined : {folder: scripts, isHuskyScripts: true, names};
	return lasting && (canShare || missingHooks(lasting).length === 0) ? lasting : {folder, isHuskyScripts: false, names};
}

/** Whether changing these files concerns nobody else: they are in the git folder, or ignored in the checkout. */
export async function arePrivate(repository: Repository, files: readonly string[]): Promise<boolean> {
	const others = files.filter(file => !isWithin(file, repository.commonDirectory));
	return others.length === 0 || (others.every(file => isWithin(file, repository.mainRoot)) && areAllIgnored(repository, others));
}
