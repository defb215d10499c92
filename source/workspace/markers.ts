// Small files in a workspace's own git folder. They go when it goes, and no commit can hold them.
import fs from 'node:fs';
import path from 'node:path';
import * as v from 'valibot';
import type {Checkout} from '../git/repository.js';
import {isWithin} from '../system/files/paths.js';
import {inspect, readBytes, readText} from '../system/files/read.js';
import {writeAtomically} from '../system/files/write.js';
import {parseJson} from '../system/text/json.js';
import {sha1} from '../system/hash.js';

const names = {
	/** Holds the attempt's id. The git hooks look for it. */
	attempt: 'ait-attempt',
	/** Present until the files are all there. Nobody has worked in such a workspace. */
	unready: 'ait-unready',
	/** Holds the commit that was checked out at first. */
	start: 'ait-start',
	/** The index as it was then, which shows every file touched since, whatever was done to the real one. */
	startIndex: 'ait-start-index',
	provided: 'ait-provided.json',
	/** The paths of our copies of the checkout's installed dependencies. */
	dependencies: 'ait-dependencies.json',
	/** A folder, with a record of each of those copies. */
	copies: 'ait-copies',
	/** What still leads from the workspace to the code of the user's checkout. */
	reaches: 'ait-reaches.json',
	/** Holds a head of the attempt, while checks run on it or the files are being changed to it. */
	settling: 'ait-settling',
	/** The worktree serves one landing, and belongs to no attempt. */
	scratch: 'ait-scratch',
};

type Marker = keyof typeof names;

const maxHashedBytes = 1024 * 1024;

export const markerPath = ({gitDirectory}: Pick<Checkout, 'gitDirectory'>, marker: Marker) =>
	path.join(gitDirectory, names[marker]);

export const readMarker = (workspace: Pick<Checkout, 'gitDirectory'>, marker: Marker) =>
	readText(markerPath(workspace, marker))?.trim();

export function writeMarker(workspace: Checkout, marker: Marker, content = ''): void {
	fs.writeFileSync(markerPath(workspace, marker), `${content}\n`);
}

/** The reason on the worktree lock that a run holds. */
export const runningLock = (shortId: string) => `git ait: attempt ${shortId} is running`;

const fingerprints = v.array(v.tuple([v.string(), v.string()]));
const providedSchema = v.object({copied: fingerprints, made: fingerprints});

/** Files that we put in a workspace, each with its fingerprint then. They are not the attempt's work. */
export type Provided = {
	/** From the user's checkout. These never reach a commit. */
	copied: Map<string, string>;
	/** By setup commands. These reach a commit only if changed later. */
	made: Map<string, string>;
};

export function readProvided(workspace: Checkout): Provided {
	const stored = parseJson(providedSchema, readMarker(workspace, 'provided'));
	return {copied: new Map(stored?.copied), made: new Map(stored?.made)};
}

export function writeProvided(workspace: Checkout, {copied, made}: Provided): void {
	if (copied.size + made.size > 0 || inspect(markerPath(workspace, 'provided'))) {
		writeAtomically(markerPath(workspace, 'provided'), JSON.stringify({copied: [...copied], made: [...made]}));
	}
}

/** A copied file that a commit now tracks is ours no longer, or each snapshot would record its deletion. */
export function forgetProvided(workspace: Checkout, files: readonly string[]): void {
	const {copied, made} = readProvided(workspace);
	const others = (provided: Map<string, string>) => new Map([...provided].filter(([file]) => !files.includes(file)));
	writeProvided(workspace, {copied: others(copied), made: others(made)});
}

export const readDependencies = (workspace: Pick<Checkout, 'gitDirectory'>): string[] =>
	parseJson(v.array(v.string()), readMarker(workspace, 'dependencies')) ?? [];

/** Tests whether a path is, or lies in, one of those copies. */
export function dependencyTest(workspace: Checkout): (file: string) => boolean {
	const entries = readDependencies(workspace);
	return file => entries.some(entry => isWithin(file, entry));
}

export function writeDependencies(workspace: Checkout, entries: readonly string[]): void {
	writeAtomically(markerPath(workspace, 'dependencies'), JSON.stringify([...new Set(entries)]));
}

/** Changes when a file does: by content for a small one, and by size and time for the rest. */
export function fingerprint(file: string): string {
	const stats = inspect(file);
	if (stats?.isFile() && stats.size <= maxHashedBytes) {
		return sha1(readBytes(file) ?? '');
	}

	return stats ? `${stats.size}:${stats.mtimeMs}` : 'absent';
}
