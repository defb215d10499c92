// Which folder our hooks belong in, and whether it is this clone's own to change.
import path from 'node:path';
import {hooksFolder} from '../../git/commands/hooks-path.js';
import {areAllIgnored} from '../../git/commands/exclude.js';
import type {Repository} from '../../git/repository.js';
import {isWithin} from '../../system/files/paths.js';
import {exists, inspect, isExecutable} from '../../system/files/read.js';
import {resolveLinks} from '../paths.js';
import {placementOf} from './file.js';
import {wantedHooks} from './text.js';

export type HookSite = {
	/** With links resolved, since `.git/hooks` may be a link to a tracked folder. */
	folder: string;
	/** Husky gives these files to `sh`, whatever their mode and first line. */
	isHuskyScripts: boolean;
	/** The hooks that are to hold our block. */
	names: string[];
};

/** The folder of a project's own husky scripts, if `folder` is the one that husky generates inside it. */
export function huskyScriptsOf(folder: string): string | undefined {
	const isGeneratedByHusky = path.basename(folder) === '_' && exists(path.join(folder, 'h'));
	return isGeneratedByHusky ? path.dirname(folder) : undefined;
}

/** The hooks whose block would not run: they lack it, or are not executable. */
export function missingHooks({folder, isHuskyScripts, names}: HookSite): string[] {
	const runsOurBlock = (file: string) => placementOf(file) !== undefined && (isHuskyScripts || isExecutable(file));
	return names.filter(name => !runsOurBlock(path.join(folder, name)));
}

/** Absent if hooks are turned off, as by `core.hooksPath=/dev/null`. */
export async function findHookSite(
	repository: Repository,
	{canShare}: {canShare: boolean},
): Promise<HookSite | undefined> {
	const folder = resolveLinks(await hooksFolder(repository));
	if (repository.config.get('core.hookspath') === '' || inspect(folder)?.isDirectory() === false) {
		return undefined;
	}

	const names = wantedHooks(repository);
	const huskyScripts = huskyScriptsOf(folder);
	if (huskyScripts !== undefined) {
		// Husky rewrites its generated folder at each install, so only in the project's scripts does our block last.
		const huskySite = {folder: huskyScripts, isHuskyScripts: true, names};
		if (canShare || missingHooks(huskySite).length === 0) {
			return huskySite;
		}
	}

	return {folder, isHuskyScripts: false, names};
}

/** Whether changing these files concerns nobody else: they are in the git folder, or ignored in the checkout. */
export async function arePrivate(repository: Repository, files: readonly string[]): Promise<boolean> {
	const outsideGitFolder = files.filter(file => !isWithin(file, repository.commonDirectory));
	if (outsideGitFolder.length === 0) {
		return true;
	}

	const areInCheckout = outsideGitFolder.every(file => isWithin(file, repository.mainRoot));
	return areInCheckout && areAllIgnored(repository, outsideGitFolder);
}
