// A workspace gets copies of what is installed in the user's checkout, so that its commands run, and run its own code.
//
//   installed.ts      which folders those are
//   mirror.ts         copies one, or brings an old copy up to date; changed-paths.ts narrows that down
//   records.ts        passes copies from one workspace to the next
//   relocation.ts     from the checkout's paths to the workspace's; repoint.ts applies it to files and links
//   search-paths.ts   the same for PATH and its kin; python.ts finds editable installs
//   find-reaches.ts   what leads to the checkout's code all the same
//   lock-files.ts     whether the copies are what the workspace's lock file asks for
import path from 'node:path';
import {listIgnoredAmong} from '../../git/commands/exclude.js';
import type {Checkout, Repository} from '../../git/repository.js';
import {messageOf} from '../../system/failure.js';
import {isWithin, parentsOf} from '../../system/files/paths.js';
import {exists, inspect} from '../../system/files/read.js';
import {remove, writeAtomically} from '../../system/files/write.js';
import {oneLine} from '../../system/text/printable.js';
import {count} from '../../system/text/wording.js';
import {isCache} from '../caches.js';
import {readDependencies, writeDependencies} from '../markers.js';
import {hasRoomFor} from '../set-aside.js';
import {spareStores} from '../spares.js';
import {isPythonEnvironment} from './installed.js';
import {Mirror} from './mirror.js';
import {recordedLocation} from './python.js';
import {
	claimStore, listChanges, readRecord, takeFromStore, writeRecord,
} from './records.js';
import {Relocation, type Move} from './relocation.js';
import {repointFile, repointLink} from './repoint.js';
import {resolveLinks} from './resolve-links.js';

export type CopyOptions = {
	notify: (message: string) => void;
	/** Asked now and then. Once it is true, the copying ends. */
	isInterrupted?: () => boolean;
};

/** `from` is what is read: the entry in the checkout, or the folder that it links to. */
type Copy = {entry: string; from: string; to: string};

const firstProgressMs = 1000;
const nextProgressMs = 5000;

function planCopy({root}: Repository, workspace: Checkout, entry: string, entries: readonly string[]): Copy {
	const location = path.join(root, entry);
	const real = resolveLinks(location);
	const target = path.relative(root, real);
	// Copied as a link, it would lead nowhere, or let the agent write to the user's own installation.
	const isKeptElsewhere = isWithin(real, root)
		? isCache(root, target) && !entries.includes(target)
		: !isWithin(workspace.root, real);
	return {entry, from: isKeptElsewhere ? real : location, to: path.join(workspace.root, entry)};
}

/** The other paths by which a copy's files may name their own folder, or the checkout. */
function otherSpellings({root}: Repository, workspace: Checkout, {entry, from, to}: Copy): Move[] {
	const moves = [{from, to}];
	const recorded = recordedLocation(from);
	if (recorded !== undefined && resolveLinks(recorded) === from) {
		const tops = parentsOf(recorded).filter(folder => folder !== '' && resolveLinks(folder) === root);
		moves.push({from: recorded, to}, ...tops.map(top => ({from: top, to: workspace.root})));
	}

	return moves.filter(move => move.from !== path.join(root, entry));
}

/** A package that this commit lacks needs no dependencies. */
function hasPlaceFor(workspace: Checkout, {entry, from, to}: Copy): boolean {
	return hasRoomFor(workspace.root, entry) && (exists(path.dirname(to)) || isPythonEnvironment(from));
}

/** Says nothing of quick work. */
function progressReporter(notify: CopyOptions['notify']): (entry: string, copiedCount: number) => void {
	let dueAt = performance.now() + firstProgressMs;
	let advice = ' Later attempts reuse the copy; workspace.dependencies: false turns this off.';
	return (entry, copiedCount) => {
		if (copiedCount > 0 && performance.now() > dueAt) {
			notify(`Copying ${oneLine(entry)} into the workspace: ${count(copiedCount, 'file')} so far.${advice}`);
			dueAt = performance.now() + nextProgressMs;
			advice = '';
		}
	};
}

async function makeCopy(workspace: Checkout, relocation: Relocation, copy: Copy, onPause: (copied: number) => void) {
	const {entry, from, to} = copy;
	const mirror = new Mirror({
		linkTarget: (link, linkCopy) => repointLink(relocation, link, linkCopy),
		rewrite: (file, size) => repointFile(relocation, from, file, size),
		onPause,
	});
	takeFromStore(workspace, entry);
	const startedAt = Date.now();
	const changes = listChanges(workspace, entry, from);
	const before = readRecord(workspace, entry);
	const record = await mirror.update(from, to, before, await changes);
	if (record) {
		writeRecord(workspace, entry, record, startedAt);
	}
}

/** Where the commit does not ignore a copy, the agent's `git add -A` would take it in. */
function hideFromGit(folder: string): void {
	if (inspect(folder)?.isDirectory()) {
		writeAtomically(path.join(folder, '.gitignore'), '*\n');
	}
}

/** Copies these entries of the checkout, wherever the workspace has nothing yet. A failure is reported, not thrown. */
export async function copyDependencies(
	repository: Repository,
	workspace: Checkout,
	entries: readonly string[],
	{notify, isInterrupted}: CopyOptions,
): Promise<void> {
	const planned = entries.map(entry => planCopy(repository, workspace, entry, entries));
	const possible = planned.filter(copy => hasPlaceFor(workspace, copy));
	const spelling = ({entry, from}: Copy) => inspect(from)?.isDirectory() ? `${entry}/` : entry;
	const ignored = new Set(await listIgnoredAmong(workspace, possible.map(copy => spelling(copy))));
	// A `vendor` that is not ignored may be the user's uncommitted work.
	const copies = possible.filter(copy => ignored.has(spelling(copy)) || isCache(repository.root, copy.entry));
	if (copies.length === 0) {
		return;
	}

	claimStore(workspace, spareStores(repository));
	writeDependencies(workspace, [...readDependencies(workspace), ...copies.map(copy => copy.entry)]);
	const moves = copies.flatMap(copy => otherSpellings(repository, workspace, copy));
	const relocation = new Relocation(repository, workspace.root, moves);
	const report = progressReporter(notify);
	for (const copy of copies) {
		try {
			await makeCopy(workspace, relocation, copy, copiedCount => {
				if (isInterrupted?.()) {
					throw new Error('interrupted');
				}

				report(copy.entry, copiedCount);
			});
			if (!ignored.has(spelling(copy))) {
				hideFromGit(copy.to);
			}
		} catch (error) {
			// Half an installation fails in stranger ways than none.
			remove(copy.to);
			if (isInterrupted?.()) {
				return;
			}

			notify(`The workspace has no ${oneLine(copy.entry)}, since copying it failed: ${messageOf(error)}`);
		}
	}
}
