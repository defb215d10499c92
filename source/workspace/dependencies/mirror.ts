// Makes one folder a copy of another. Given the record of the last time, it copies only what changed on either side.
import fs from 'node:fs';
import path from 'node:path';
import {setImmediate} from 'node:timers/promises';
import {hasCode} from '../../system/failure.js';
import {listDirectory} from '../../system/files/read.js';
import {remove} from '../../system/files/write.js';
import {toFsPath} from '../../system/text/bytes.js';

/** A file, link or folder as it was when copied. A tuple, since a record holds tens of thousands. */
export type Mirrored = [name: string, originalStamp: string, copyStamp: string, children?: Mirrored[]];

export type MirrorRules = {
	/** What the copy of a link points to. */
	linkTarget: (link: string, copy: string) => {target: string; isStable: boolean};
	/** The content for the copy of a file, if it must differ from the original's. */
	rewrite: (file: string, size: number) => Uint8Array | undefined;
	/** Called now and then during long work, with the number of files copied so far. It may throw to stop. */
	onPause: (copiedCount: number) => void;
};

type Pair = {
	name: string;
	from: string;
	to: string;
	/** If given, a file below this one is looked at only if its original is among these, or its folder has changed. */
	suspects: ReadonlySet<string> | undefined;
};

/** The stamp of an original whose copy suits only one workspace. It matches no file, so the copy is made anew. */
const neverCurrent = '';

/** The stamps of what was passed over. It keeps its name in the record, so that it is tried again. */
const skipped = 'skipped';

const pauseEveryMs = 100;
const permissionBits = 0o777;
const ownerBits = 0o700;

/** Every write moves the change time, which no program can set back. The inode tells a file that was swapped in. */
export const stampOf = ({ino, size, ctimeMs}: fs.Stats) => `${ino} ${size} ${Math.round(ctimeMs * 1000)}`;

const hasInode = (stamp: string | undefined, stats: fs.Stats | undefined) => stamp?.startsWith(`${stats?.ino} `);

const statsOf = (file: string) => fs.lstatSync(toFsPath(file), {throwIfNoEntry: false});

/** Whether any part of a copy was written for the workspace that it is in. */
export function isTiedToWorkspace(record: Mirrored): boolean {
	const [, originalStamp, , children = []] = record;
	return originalStamp === neverCurrent || children.some(child => isTiedToWorkspace(child));
}

/** The originals of what has `changed` or must be copied anew in any case, with the folders above them. */
function listSuspects(from: string, record: Mirrored, changed: readonly string[]): Set<string> {
	const suspects = new Set([from]);
	function add(file: string): void {
		for (let step = file; !suspects.has(step); step = path.dirname(step)) {
			suspects.add(step);
		}
	}

	function search(folder: string, children: Mirrored[]): void {
		for (const [name, originalStamp, , inner] of children) {
			if (inner) {
				search(`${folder}/${name}`, inner);
			} else if (originalStamp === neverCurrent || originalStamp === skipped) {
				add(`${folder}/${name}`);
			}
		}
	}

	search(from, record[3] ?? []);
	for (const file of changed) {
		add(from + file);
	}

	return suspects;
}

export class Mirror {
	#copiedCount = 0;
	#lastPause = performance.now();
	readonly #rules: MirrorRules;

	constructor(rules: MirrorRules) {
		this.#rules = rules;
	}

	/**
	Resolves with the new record, or with nothing if there was nothing to copy. No link is ever followed.
	`changed` names all that changed on either side since `before`. Without it, every file is looked at.
	*/
	async update(from: string, to: string, before?: Mirrored, changed?: string[]): Promise<Mirrored | undefined> {
		const suspects = before && changed && listSuspects(from, before, changed);
		const top = {
			name: '', from, to, suspects,
		};
		return this.#visit(top, before);
	}

	/** Only a folder gives a promise, since one for each file would cost as much as looking at it. */
	#visit(pair: Pair, before: Mirrored | undefined): Mirrored | undefined | Promise<Mirrored> {
		try {
			const original = statsOf(pair.from);
			const copy = statsOf(pair.to);
			if (original?.isDirectory()) {
				fs.accessSync(toFsPath(pair.from), fs.constants.R_OK + fs.constants.X_OK);
				return this.#updateFolder(pair, original, copy, before);
			}

			const isCurrent = original && copy && before?.[1] === stampOf(original) && before[2] === stampOf(copy);
			return isCurrent ? before : this.#replace(pair, original, copy);
		} catch (error) {
			// An install may be under way, and what the user cannot read they cannot depend on.
			if (hasCode(error, 'ENOENT', 'EACCES')) {
				remove(pair.to);
				return undefined;
			}

			throw error;
		}
	}

	#replace({name, from, to}: Pair, original: fs.Stats | undefined, copy: fs.Stats | undefined): Mirrored | undefined {
		// Written in place, an old copy that has become a link would pass the write on.
		if (copy) {
			remove(to);
		}

		if (!original?.isFile() && !original?.isSymbolicLink()) {
			return undefined;
		}

		this.#copiedCount++;
		const isStable = original.isFile() ? this.#copyFile(from, to, original) : this.#copyLink(from, to);
		return [name, isStable ? stampOf(original) : neverCurrent, stampOf(fs.lstatSync(toFsPath(to)))];
	}

	/** Returns whether the copy would suit another workspace too. */
	#copyFile(from: string, to: string, original: fs.Stats): boolean {
		const content = this.#rules.rewrite(from, original.size);
		if (content) {
			fs.writeFileSync(toFsPath(to), content, {mode: original.mode, flag: 'wx'});
			return false;
		}

		fs.copyFileSync(toFsPath(from), toFsPath(to), fs.constants.COPYFILE_FICLONE + fs.constants.COPYFILE_EXCL);
		// Python's compiled files, and many caches, hold only while their source keeps its time.
		fs.utimesSync(toFsPath(to), original.atimeMs / 1000, original.mtimeMs / 1000);
		return true;
	}

	#copyLink(from: string, to: string): boolean {
		const {target, isStable} = this.#rules.linkTarget(from, to);
		fs.symlinkSync(toFsPath(target), toFsPath(to));
		return isStable;
	}

	async #updateFolder(pair: Pair, original: fs.Stats, copy?: fs.Stats, before?: Mirrored): Promise<Mirrored> {
		const {name, from, to} = pair;
		const [, originalStamp, copyStamp, known = []] = before ?? [];
		// A folder's stamp changes whenever a name in it does.
		const hasSameNames = copy && originalStamp === stampOf(original) && copyStamp === stampOf(copy);
		const names = hasSameNames ? known.map(([child]) => child) : listDirectory(from);
		if (!hasSameNames) {
			prepareFolder(to, original, copy, names);
		}

		// The files in a folder that was moved here are new here, yet their change times are old.
		const isSameFolder = hasInode(originalStamp, original) && hasInode(copyStamp, copy);
		const suspects = isSameFolder ? pair.suspects : undefined;
		const knownByName = new Map(known.map(child => [child[0], child]));
		const children: Mirrored[] = [];
		for (const child of names) {
			const childPair = {
				name: child, from: `${from}/${child}`, to: `${to}/${child}`, suspects,
			};
			const old = knownByName.get(child);
			const isCleared = hasSameNames && suspects?.has(childPair.from) === false;
			const visited = isCleared ? old : this.#visit(childPair, old);
			const record = visited instanceof Promise ? await visited : visited;
			children.push(record ?? [child, skipped, skipped]);
		}

		await this.#pauseIfDue();
		return [name, stampOf(original), stampOf(fs.lstatSync(toFsPath(to))), children];
	}

	/** Signals, timers and other attempts of this process get their turn. */
	async #pauseIfDue(): Promise<void> {
		if (performance.now() - this.#lastPause > pauseEveryMs) {
			await setImmediate();
			this.#rules.onPause(this.#copiedCount);
			this.#lastPause = performance.now();
		}
	}
}

/** Leaves a real, writable folder that holds nothing but `names`. */
function prepareFolder(folder: string, original: fs.Stats, present: fs.Stats | undefined, names: string[]): void {
	// eslint-disable-next-line no-bitwise
	const mode = (original.mode & permissionBits) | ownerBits;
	if (!present?.isDirectory()) {
		if (present) {
			remove(folder);
		}

		fs.mkdirSync(toFsPath(folder), {mode});
		return;
	}

	fs.chmodSync(toFsPath(folder), mode);
	const wanted = new Set(names);
	for (const name of listDirectory(folder).filter(name => !wanted.has(name))) {
		remove(`${folder}/${name}`);
	}
}
