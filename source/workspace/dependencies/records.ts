// What is known of a workspace's copies, and how they pass to the next workspace.
//
// A *store* is a folder that holds, for each copy, `<key>.json` with its record. While no workspace uses the copy, it
// lies beside its record as `<key>`. A workspace's store is in its git folder, and a free one is among the spares.
import path from 'node:path';
import type {Checkout} from '../../git/repository.js';
import {parentsOf} from '../../system/files/paths.js';
import {inspect, listDirectory, readText} from '../../system/files/read.js';
import {tryRename} from '../../system/files/rename.js';
import {makeDirectory, remove, writeAtomically} from '../../system/files/write.js';
import {sha1} from '../../system/hash.js';
import {markerPath, readDependencies} from '../markers.js';
import {isTiedToWorkspace, stampOf, type Mirrored} from './mirror.js';

type Workspace = Pick<Checkout, 'gitDirectory'>;

const storePath = (workspace: Workspace, ...parts: string[]) => path.join(markerPath(workspace, 'copies'), ...parts);
const storedPath = (workspace: Workspace, entry: string) => storePath(workspace, sha1(entry));
const recordPath = (workspace: Workspace, entry: string) => `${storedPath(workspace, entry)}.json`;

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

export function writeRecord(workspace: Workspace, entry: string, record: Mirrored): void {
	writeAtomically(recordPath(workspace, entry), JSON.stringify(record));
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
	const wanted = new Set(entries.map(entry => path.basename(recordPath(workspace, entry))));
	for (const name of listDirectory(storePath(workspace)).filter(name => !wanted.has(name))) {
		remove(storePath(workspace, name));
	}

	const moveToStore = (entry: string) => tryRename(path.join(workspace.root, entry), storedPath(workspace, entry));
	const moved = entries.filter(entry => moveToStore(entry));
	if (moved.length > 0) {
		spares.some(spare => tryRename(storePath(workspace), spare));
	}
}

function * stampsIn([, , copyStamp, children = []]: Mirrored, entry: string): Generator<[string, string]> {
	yield [entry, copyStamp];
	for (const child of children) {
		yield * stampsIn(child, `${entry}/${child[0]}`);
	}
}

/** Tests whether a file in one of these copies is still as we wrote it. */
export function untouchedFileTest(workspace: Checkout, entries: readonly string[]): (file: string) => boolean {
	const stamps = new Map(entries.flatMap(entry => {
		const record = readRecord(workspace, entry);
		return record ? [...stampsIn(record, entry)] : [];
	}));
	return file => {
		const stats = stamps.has(file) ? inspect(path.join(workspace.root, file)) : undefined;
		return stats !== undefined && !stats.isDirectory() && stamps.get(file) === stampOf(stats);
	};
}
