import path from 'node:path';
import {Failure} from '../../system/failure.js';
import {isExecutable} from '../../system/files/read.js';
import {makeDirectory} from '../../system/files/write.js';
import {chainFolderOf, keepOriginal, linkNeighbours} from './chain-folder.js';
import {readHook, writeHook} from './file.js';
import type {HookSite} from './site.js';
import {
	insertBlock, isPlainShellScript, loadScripts, renderBlock, shebang, type Placement, type Scripts,
} from './text.js';

export type HookChange = {name: string; action: Placement | 'updated'; text: string; mode: number};

const executable = 0o755;

function planHook({folder, isHuskyScripts}: HookSite, name: string, scripts: Scripts): HookChange | undefined {
	const file = path.join(folder, name);
	const block = (placement: Placement) => renderBlock(scripts, placement, {name, chainFolder: path.basename(chainFolderOf(folder))});
	const newFile = (action: Placement) => ({
		name, action, text: shebang + block(action), mode: executable,
	});
	const hook = readHook(file);
	if (!hook) {
		return newFile('created');
	}

	const {text, parsed, stats} = hook;
	if (parsed.kind === 'damaged') {
		throw new Failure(`One of the two git-ait marker lines in ${file} is missing.`, {changedNothing: true, hint: 'Delete what is left of that block, then run git ait init again.'});
	}

	if (stats.isDirectory() || (isHuskyScripts && text === undefined)) {
		throw new Failure(`Cannot add to ${file}, which is not a regular file.`, {changedNothing: true, hint: 'git ait run works without hooks.'});
	}

	if (parsed.kind === 'ours') {
		const current = parsed.before + block(parsed.placement) + parsed.after;
		return current === text
			? undefined
			: {
				name, action: 'updated', text: current, mode: stats.mode,
			};
	}

	// A hook that is turned off has to stay off, and an edit would part a file from its other hard links.
	const takesBlock = text !== undefined && (isHuskyScripts || (isPlainShellScript(text) && isExecutable(file) && stats.nlink === 1));
	return takesBlock
		? {
			name, action: 'inserted', text: insertBlock(text, block('inserted')), mode: stats.mode,
		}
		: newFile('chained');
}

/** What it takes for every hook to hold today's block. Nothing is written. */
export async function planHooks(site: HookSite): Promise<HookChange[]> {
	const scripts = await loadScripts();
	return site.names.flatMap(name => planHook(site, name, scripts) ?? []);
}

export const pathsTouched = ({folder}: HookSite, changes: readonly HookChange[]) =>
	changes.flatMap(({name, action}) => [path.join(folder, name), ...(action === 'chained' ? [path.join(chainFolderOf(folder), name)] : [])]);

export function installHooks({folder}: HookSite, changes: readonly HookChange[]): void {
	makeDirectory(folder);
	for (const {name, action, text, mode} of changes) {
		if (action === 'chained') {
			keepOriginal(folder, name);
		}

		writeHook(path.join(folder, name), text, mode);
	}

	linkNeighbours(folder);
}
