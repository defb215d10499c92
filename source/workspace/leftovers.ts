import path from 'node:path';
import {listUntracked} from '../git/commands/ls-files.js';
import type {Place} from '../git/run.js';
import {parentsOf} from '../system/files/paths.js';
import {inspect, listDirectory} from '../system/files/read.js';
import {isCache} from './caches.js';
import {untouchedFileTest} from './dependencies/records.js';
import {fingerprint, readDependencies, type Provided} from './markers.js';
import {pathMatcher} from './patterns.js';

type LeftoverRules = {
	provided: Provided;
	/** The patterns of `workspace.keep`. */
	keep: readonly string[];
	/** What the last snapshot left out. */
	skipped: readonly string[];
};

type Found = {
	entries: string[];
	/** Nothing at or under the path was passed over, so it can be moved as one. */
	isWhole: boolean;
};

/**
What would be lost with a workspace: all that is on disk and not in the index of its last snapshot, except caches,
paths in `workspace.keep`, and files that we provided and nobody changed. A folder that is wanted whole is one entry.
*/
export async function listLeftovers(place: Place, {provided, keep, skipped}: LeftoverRules): Promise<string[]> {
	const isKept = pathMatcher(keep);
	// A skipped file is not ignored, so somebody meant it to be there, whatever its name.
	const skippedAndParents = new Set(skipped.flatMap(entry => [...parentsOf(entry), entry]));

	const workspace = {root: place.root, gitDirectory: place.gitDirectory ?? ''};
	const copies = place.gitDirectory ? readDependencies(workspace) : [];
	const isInCache = (entry: string) => [...parentsOf(entry), entry].some(step => isCache(place.root, step));
	// People do edit a `vendor`, so there only what is still as we copied it may go.
	const isUntouchedCopy = untouchedFileTest(workspace, copies.filter(entry => !isInCache(entry)));

	function isDisposable(entry: string, isFolder: boolean): boolean {
		const isReplaceable = copies.includes(entry) ? isInCache(entry) : isCache(place.root, entry);
		return !skippedAndParents.has(entry) && (isReplaceable || isKept(isFolder ? `${entry}/` : entry));
	}

	function isAsProvided(entry: string): boolean {
		const original = provided.copied.get(entry) ?? provided.made.get(entry);
		return original === undefined ? isUntouchedCopy(entry) : original === fingerprint(path.join(place.root, entry));
	}

	function search(entry: string): Found {
		const location = path.join(place.root, entry);
		const stats = inspect(location);
		const hasContent = stats !== undefined && !stats.isSocket() && !stats.isFIFO();
		if (!hasContent || isDisposable(entry, stats.isDirectory()) || isAsProvided(entry)) {
			return {entries: [], isWhole: false};
		}

		// Another repository is never taken apart.
		const names = stats.isDirectory() ? listDirectory(location) : undefined;
		if (!names || names.includes('.git')) {
			return {entries: [entry], isWhole: true};
		}

		const children = names.map(name => search(`${entry}/${name}`));
		const entries = children.flatMap(child => child.entries);
		const isWhole = children.every(child => child.isWhole);
		return {entries: isWhole && entries.length > 0 ? [entry] : entries, isWhole};
	}

	const untracked = await listUntracked(place);
	// A tracked file that could not be read is among the skipped, and git does not list it.
	const skippedFiles = skipped.filter(entry => !entry.endsWith('/'));
	const candidates = new Set([...untracked, ...skippedFiles].map(entry => entry.replace(/\/$/u, '')));
	const outermost = [...candidates].filter(entry => !parentsOf(entry).some(parent => candidates.has(parent)));
	return outermost.flatMap(entry => search(entry).entries);
}
