// What is known of a workspace's copies, and how they pass to the next workspace.
//
// A *store* is a folder that holds, for each copy, `<key>.json` with its record, and two empty files whose times say
// when each side was last looked at. While no workspace uses the copy, it lies beside them as `<key>`.
// A workspace's store is in its git folder, and a free one is among the spares.
import fs from 'node:fs';
import path from 'node:path';
import type {Checkout} from '../../git/repository.js';
import {parentsOf} from '../../system/files/paths.js';
import {inspect, listDirectory, readText} from '../../system/files/read.js';
import {tryRename} from '../../system/files/rename.js';
import {makeDirectory, remove, writeAtomically} from '../../system/files/write.js';
import {sha1} from '../../system/hash.js';
import {markerPath, readDependencies} from '../markers.js';
import {listChangedSince} from './changed-paths.js';
import {isTiedToWorkspace, stampOf, type Mirrored} from './mirror.js';

type Workspace = Pick<Checkout, 'gitDirectory'>;

const storePath = (workspace: Workspace, ...parts: string[]) => path.join(markerPath(workspace, 'copies'), ...parts);
const storedPath = (workspace: Workspace, entry: string) => storePath(workspace, sha1(entry));
const recordPath = (workspace: Workspace, entry: string) => `${storedPath(workspace, entry)}.json`;

const timePath = (workspace: Workspace, entry: string, side: 'original' | 'copy') =>
	`${storedPath(workspace, entry)}.${side}`;

/** A file system's clock runs a little behind ours. */
const clockSlackMs = 50;

/** With a smaller record, looking at each file is quicker than starting `find`. */
const minSearchedRecordBytes = 32 * 1024;

// Checking every element would cost as much as the record saves. A wrong stamp only makes a file be copied again.
const isRecord = (value: unknown): value is Mirrored => Array.isArray(value);

export function readRecord(workspace: Workspace, entry: string): Mirrored | undefined {
	try {
		const value: unknown = JSON.parse(readText(recordPath(workspace, entry)) ?? 'null');
		return isRecord(value) ? value : undefined;
	} catch {
		return undefined;
	}
}

function writeTime(file: string, timeMs: number): void {
	const time = new Date(timeMs - clockSlackMs);
	fs.writeFileSync(file, '');
	fs.utimesSync(file, time, time);
}

/** Call it when the copy is done. The original may have changed at any time since `startedAt`. */
export function writeRecord(workspace: Workspace, entry: string, record: Mirrored, startedAt: number): void {
	writeAtomically(recordPath(workspace, entry), JSON.stringify(record));
	writeTime(timePath(workspace, entry, 'original'), startedAt);
	writeTime(timePath(workspace, entry, 'copy'), Date.now());
}

/** What has changed in a large copy or its original, `from`, since the record was written. Nothing, if not known. */
export async function listChanges(workspace: Checkout, entry: string, from: string): Promise<string[] | undefined> {
	const record = inspect(recordPath(workspace, entry));
	// Times tell nothing once the clock has been set back.
	if (!record || record.size < minSearchedRecordBytes || record.mtimeMs > Date.now()) {
		return undefined;
	}

	const [inOriginal, inCopy] = await Promise.all([
		listChangedSince(from, timePath(workspace, entry, 'original')),
		listChangedSince(path.join(workspace.root, entry), timePath(workspace, entry, 'copy')),
	]);
	return inOriginal && inCopy && [...inOriginal, ...inCopy];
}

/** Takes the first free store among `spares`, unless the workspace has one. */
export function claimStore(workspace: Workspace, spares: string[]): boolean {
	return inspect(storePath(workspace)) !== undefined || spares.some(spare => tryRename(spare, storePath(workspace)));
}

/** Moves the store's copy of `entry`, if it has one, to its place in the workspace. */
export function takeFromStore(workspace: Checkout, entry: string): void {
	const location = path.join(workspace.root, entry);
	makeDirectory(path.dirname(location));
	tryRename(storedPath(workspace, entry), location);
}

/** Moves the copies out of a released workspace's files, and their store to the first free place among `spares`. */
export function releaseStore(workspace: Checkout, spares: string[], isKept: (entry: string) => boolean): void {
	const isRealFolder = (entry: string) => inspect(path.join(workspace.root, entry))?.isDirectory();
	// `workspace.keep` passes a folder on as it is, which will not do for one that names this workspace.
	const staysInPlace = (entry: string) => {
		const record = isKept(`${entry}/`) ? readRecord(workspace, entry) : undefined;
		return record !== undefined && !isTiedToWorkspace(record);
	};

	// A parent that has become a link could lead out of the workspace.
	const entries = readDependencies(workspace)
		.filter(entry => parentsOf(entry).every(parent => isRealFolder(parent)) && !staysInPlace(entry));
	const wanted = new Set(entries.map(entry => sha1(entry)));
	const isWanted = (name: string) => name.includes('.') && wanted.has(path.parse(name).name);
	for (const name of listDirectory(storePath(workspace)).filter(name => !isWanted(name))) {
		remove(storePath(workspace, name));
	}

	const moveToStore = (entry: string) => tryRename(path.join(workspace.root, entry), storedPath(workspace, entry));
	const moved = entries.filter(entry => moveToStore(entry));
	if (moved.length > 0) {
		spares.some(spare => tryRename(storePath(workspace), spare));
	}
}

function * stampsIn(records: Mirrored[], folder: string): Generator<[string, string]> {
	for (const [name, , copyStamp, children = []] of records) {
		const file = path.join(folder, name);
		yield [file, copyStamp];
		yield * stampsIn(children, file);
	}
}

/** Tests whether a file in one of these copies is still as we wrote it. */
export function untouchedFileTest(workspace: Checkout, entries: readonly string[]): (file: string) => boolean {
	const stamps = new Map(entries.flatMap(entry => {
		const record = readRecord(workspace, entry);
		return record ? [...stampsIn([record], entry)] : [];
	}));
	return file => {
		const stats = stamps.has(file) ? inspect(path.join(workspace.root, file)) : undefined;
		return stats !== undefined && !stats.isDirectory() && stamps.get(file) === stampOf(stats);
	};
}
