// Puts our block of lines in each of git's hooks, and keeps whatever the hook did before.
//
//   site.ts           which folder the hooks are in, and whether it is ours to change
//   text.ts           our block, and how it is found in a hook
//   file.ts           reads and writes one hook
//   chain-folder.ts   keeps the hooks that cannot take our block
//   remove.ts         undoes this file's work
//   warnings.ts       tells a run that hooks are not running
//   handlers.ts       what git ait does when a hook calls it, with links.ts
import path from 'node:path';
import {Failure} from '../../system/failure.js';
import {isExecutable} from '../../system/files/read.js';
import {makeDirectory} from '../../system/files/write.js';
import {
	chainedPath, chainFolderOf, keepOriginal, linkNeighbours,
} from './chain-folder.js';
import {
	executableMode, readHook, writeScript, type HookFile,
} from './file.js';
import type {HookSite} from './site.js';
import {
	insertBlock, isPlainShellScript, loadScripts, renderBlock, shebang, type Placement, type Scripts,
} from './text.js';

export type HookChange = {
	name: string;
	action: Placement | 'updated';
	text: string;
	mode: number;
};

function requireChangeable({isHuskyScripts}: HookSite, file: string, {text, parsed, stats}: HookFile): void {
	if (parsed.kind === 'damaged') {
		throw new Failure(`One of the two git-ait marker lines in ${file} is missing.`, {
			changedNothing: true,
			hint: 'Delete what is left of that block, then run git ait init again.',
		});
	}

	if (stats.isDirectory() || (isHuskyScripts && text === undefined)) {
		throw new Failure(`Cannot add to ${file}, which is not a regular file.`, {
			changedNothing: true,
			hint: 'git ait run works without hooks.',
		});
	}
}

function canTakeBlock({isHuskyScripts}: HookSite, file: string, text: string, hardLinks: number): boolean {
	// A hook that is turned off has to stay off, and an edit would part a file from its other hard links.
	return isHuskyScripts || (isPlainShellScript(text) && isExecutable(file) && hardLinks === 1);
}

/** Absent for a hook that is up to date. */
function planHook(site: HookSite, name: string, scripts: Scripts): HookChange | undefined {
	const chainFolder = path.basename(chainFolderOf(site.folder));
	const block = (placement: Placement) => renderBlock(scripts, placement, {name, chainFolder});
	const change = (action: HookChange['action'], text: string, mode: number) => ({
		name, action, text, mode,
	});

	const file = path.join(site.folder, name);
	const hook = readHook(file);
	if (!hook) {
		return change('created', shebang + block('created'), executableMode);
	}

	requireChangeable(site, file, hook);
	const {text, parsed, stats} = hook;
	if (parsed.kind === 'ours') {
		const updated = parsed.before + block(parsed.placement) + parsed.after;
		return updated === text ? undefined : change('updated', updated, stats.mode);
	}

	if (text !== undefined && canTakeBlock(site, file, text, stats.nlink)) {
		return change('inserted', insertBlock(text, block('inserted')), stats.mode);
	}

	return change('chained', shebang + block('chained'), executableMode);
}

/** What it takes for every hook to hold this version's block. Nothing is written. */
export async function planHooks(site: HookSite): Promise<HookChange[]> {
	const scripts = await loadScripts();
	return site.names.flatMap(name => planHook(site, name, scripts) ?? []);
}

export function pathsTouched({folder}: HookSite, changes: readonly HookChange[]): string[] {
	return changes.flatMap(({name, action}) => {
		const hook = path.join(folder, name);
		return action === 'chained' ? [hook, chainedPath(folder, name)] : [hook];
	});
}

export function installHooks({folder}: HookSite, changes: readonly HookChange[]): void {
	makeDirectory(folder);
	for (const {name, action, text, mode} of changes) {
		if (action === 'chained') {
			keepOriginal(folder, name);
		}

		writeScript(path.join(folder, name), text, mode);
	}

	linkNeighbours(folder);
}
