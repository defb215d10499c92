// Takes our block out of the hooks, and leaves each as it was before `init`.
import path from 'node:path';
import {listDirectory} from '../../system/files/read.js';
import {move, remove} from '../../system/files/write.js';
import {clearChainFolder, findOriginal, unusedChainedPath} from './chain-folder.js';
import {readHook, writeScript, type HookFile} from './file.js';
import {hookNames, shebang, type HookWithBlock} from './text.js';

export type HookRemoval = {
	restored: string[];
	/** Files that a person has to look at: a block with one marker, or a hook whose old place is taken. */
	left: string[];
};

type FoundHook = HookFile & {
	/** The hook that the file began as. Hook managers rename ours, adding `.old` or `.legacy`. */
	name: string;
	file: string;
};

/** The files that hold our block, whole or damaged. */
export function findOurHooks(folder: string): FoundHook[] {
	return listDirectory(folder).flatMap(entry => {
		const name = hookNames.find(name => entry === name || entry.startsWith(`${name}.`));
		if (name === undefined) {
			return [];
		}

		const file = path.join(folder, entry);
		const hook = readHook(file);
		return hook && hook.parsed.kind !== 'foreign' ? [{name, file, ...hook}] : [];
	});
}

function restoreHook(folder: string, {name, file, stats}: FoundHook, {placement, before, after}: HookWithBlock): void {
	const withoutBlock = before + after;
	const isAllOurs = placement !== 'inserted' && withoutBlock === shebang;
	const original = placement === 'chained' ? findOriginal(folder, name) : undefined;
	if (original) {
		// The original takes this file's place, so lines that somebody added to it are kept elsewhere.
		if (!isAllOurs) {
			writeScript(unusedChainedPath(folder, `${name}.edited`), withoutBlock, stats.mode);
		}

		move(original, file);
	} else if (isAllOurs) {
		remove(file);
	} else {
		writeScript(file, withoutBlock, stats.mode);
	}
}

export function removeHooks(folder: string): HookRemoval {
	const restored: string[] = [];
	const damaged: string[] = [];
	for (const hook of findOurHooks(folder)) {
		if (hook.parsed.kind === 'ours') {
			restoreHook(folder, hook, hook.parsed);
			restored.push(hook.file);
		} else {
			damaged.push(hook.file);
		}
	}

	// A damaged hook may still call into the chain folder.
	return {restored, left: damaged.length > 0 ? damaged : clearChainFolder(folder)};
}
