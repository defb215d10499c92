import path from 'node:path';
import {listDirectory} from '../../system/files/read.js';
import {move, remove} from '../../system/files/write.js';
import {clearChainFolder, findOriginal, freePlace} from './chain-folder.js';
import {readHook, writeHook} from './file.js';
import {hookNames, shebang} from './text.js';

export type HookRemoval = {
	restored: string[];
	/** Files that need a person's eye: a block with one marker, or a hook whose old place is taken. */
	left: string[];
};

/** The files that hold our block, with the hook that each began as. Hook managers rename ours, to `.old` or `.legacy`. */
export const findOurHooks = (folder: string) => listDirectory(folder).flatMap(entry => {
	const name = hookNames.find(name => entry.split('.')[0] === name);
	const file = path.join(folder, entry);
	const hook = name === undefined ? undefined : readHook(file);
	return name && hook && hook.parsed.kind !== 'foreign' ? [{name, file, ...hook}] : [];
});

export function removeHooks(folder: string): HookRemoval {
	const found = findOurHooks(folder);
	const restored: string[] = [];
	for (const {name, file, parsed, stats} of found) {
		if (parsed.kind !== 'ours') {
			continue;
		}

		const rest = parsed.before + parsed.after;
		const isAllOurs = parsed.placement !== 'inserted' && rest === shebang;
		const original = parsed.placement === 'chained' ? findOriginal(folder, name) : undefined;
		if (original) {
			if (!isAllOurs) {
				writeHook(freePlace(folder, `${name}.edited`), rest, stats.mode);
			}

			move(original, file);
		} else if (isAllOurs) {
			remove(file);
		} else {
			writeHook(file, rest, stats.mode);
		}

		restored.push(file);
	}

	const damaged = found.map(({file}) => file).filter(file => !restored.includes(file));
	// A damaged hook may still lead into the chain folder.
	return {restored, left: damaged.length > 0 ? damaged : clearChainFolder(folder)};
}
