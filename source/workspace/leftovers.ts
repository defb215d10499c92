import path from 'node:path';
import {listUntracked} from '../git/commands/status.js';
import type {Place} from '../git/run.js';
import {parentsOf} from '../system/files/paths.js';
import {inspect, listDirectory} from '../system/files/read.js';
import {isCache} from './caches.js';
import {matcher} from './local-files.js';
import {fingerprint, type Provided} from './markers.js';

export type LeftoverRules = {provided: Provided; keep: readonly string[]; skipped: readonly string[]};

/**
What would be lost with a workspace: all that is on disk and not in the index of its last snapshot, except caches,
paths in `workspace.keep`, and files that we provided and nobody changed. A folder that is wanted whole is one entry.
*/
export async function listLeftovers(place: Place, {provided, keep, skipped}: LeftoverRules): Promise<string[]> {
	const isKept = matcher(keep);
	// A skipped file is not ignored, so somebody meant it to be there, whatever its name.
	const precious = new Set(skipped.flatMap(entry => [...parentsOf(entry), entry]));

	function sift(entry: string): {entries: string[]; isWhole: boolean} {
		const location = path.join(place.root, entry);
		const found = inspect(location);
		const original = provided.copied.get(entry) ?? provided.made.get(entry);
		const isDisposable = !precious.has(entry) && (isCache(place.root, entry) || isKept(found?.isDirectory() ? `${entry}/` : entry));
		if (!found || isDisposable || found.isSocket() || found.isFIFO() || (original !== undefined && original === fingerprint(location))) {
			return {entries: [], isWhole: false};
		}

		const names = found.isDirectory() ? listDirectory(location) : undefined;
		if (!names || names.includes('.git')) {
			return {entries: [entry], isWhole: true};
		}

		const children = names.map(name => sift(`${entry}/${name}`));
		const entries = children.flatMap(child => child.entries);
		const isWhole = children.every(child => child.isWhole);
		return {entries: isWhole && entries.length > 0 ? [entry] : entries, isWhole};
	}

	const untracked = await listUntracked(place);
	// A tracked file that could not be read is among the skipped, and git does not list it.
	const candidates = [...untracked, ...skipped.filter(entry => !entry.endsWith('/'))].map(entry => entry.replace(/\/$/u, ''));
	const all = new Set(candidates);
	return [...all].filter(entry => !parentsOf(entry).some(parent => all.has(parent))).flatMap(entry => sift(entry).entries);
}
