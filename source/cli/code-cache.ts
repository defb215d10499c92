// V8's compiled code for the bundle, kept in the user's cache folder so that later starts skip the compiler.
// A cache is code that we run, so it is used only where nobody else could have put it. Trouble with it is never shown.
import type {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import type {Script} from 'node:vm';
import {ifPossible} from '../system/failure.js';
import {xdgDirectory} from '../system/files/xdg.js';

const rootUser = 0;
const stickyBit = 0o1000;
const writableByOthers = 0o022;
const maxAgeMs = 30 * 24 * 60 * 60 * 1000;

const hasBits = (mode: number, bits: number) => (mode & bits) !== 0; // eslint-disable-line no-bitwise

const isPrivate = ({uid, mode}: fs.Stats) => uid === process.geteuid?.() && !hasBits(mode, writableByOthers);

/** Whether nobody else can rename what this folder holds. In a sticky one, such as /tmp, only its owner can. */
function isSafeParent({uid, mode}: fs.Stats): boolean {
	const hasTrustedOwner = uid === process.geteuid?.() || uid === rootUser;
	return hasTrustedOwner && (!hasBits(mode, writableByOthers) || hasBits(mode, stickyBit));
}

function foldersAbove(file: string): string[] {
	const parent = path.dirname(file);
	return parent === file ? [] : [parent, ...foldersAbove(parent)];
}

/** The folder's real path, if only this user can change what is in it. */
function ifPrivateFolder(folder: string): string | undefined {
	const real = fs.realpathSync.native(folder);
	const isSafe = isPrivate(fs.statSync(real)) && foldersAbove(real).every(above => isSafeParent(fs.statSync(above)));
	return isSafe ? real : undefined;
}

/** Each command runs other functions, so each has a cache of its own. V8 accepts only what the same Node made. */
export function codeCachePath(bundleName: string, command: string): string | undefined {
	const name = [bundleName, process.version, process.arch, /^[a-z]{1,20}$/u.test(command) ? command : 'other'];
	return ifPossible(() => path.join(xdgDirectory('XDG_CACHE_HOME'), 'code', name.join('-')));
}

export const readCodeCache = (file: string): Buffer | undefined => ifPossible(() => {
	const folder = ifPrivateFolder(path.dirname(file));
	if (folder === undefined) {
		return undefined;
	}

	const real = path.join(folder, path.basename(file));
	const stats = fs.lstatSync(real);
	return stats.isFile() && isPrivate(stats) ? fs.readFileSync(real) : undefined;
});

/** Earlier builds and Nodes leave their caches behind. One that is still in use is simply made again. */
function removeOldCaches(folder: string): void {
	for (const name of fs.readdirSync(folder)) {
		const file = path.join(folder, name);
		if (Date.now() - fs.lstatSync(file).mtimeMs > maxAgeMs) {
			fs.rmSync(file, {force: true});
		}
	}
}

/** Under `sudo`, HOME may still be the user's, and folders that root made there would be closed to them. */
function makeOwnFolder(folder: string): void {
	const nearest = [folder, ...foldersAbove(folder)].find(candidate => fs.existsSync(candidate)) ?? folder;
	if (fs.statSync(nearest).uid === process.geteuid?.()) {
		fs.mkdirSync(folder, {recursive: true, mode: 0o700});
	}
}

export function saveCodeCache(file: string, script: Script): void {
	const temporary = `${file}.${process.pid}`;
	try {
		makeOwnFolder(path.dirname(file));
		const folder = ifPrivateFolder(path.dirname(file));
		if (folder !== undefined) {
			// V8 does not check a cache's content, so it must be whole on disk before it gets its name.
			fs.writeFileSync(temporary, script.createCachedData(), {mode: 0o600, flush: true});
			fs.renameSync(temporary, file);
			removeOldCaches(folder);
		}
	} catch {
		ifPossible(() => {
			fs.unlinkSync(temporary);
		});
	}
}
