// What `init` did that cannot be read from the files themselves. Losing it costs only a warning and some tidiness.
import path from 'node:path';
import * as v from 'valibot';
import {statePath, type Repository} from '../git/repository.js';
import {isWithin} from '../system/files/paths.js';
import {readText} from '../system/files/read.js';
import {remove, writeAtomically} from '../system/files/write.js';
import {parseJson} from '../system/text/json.js';

const receiptSchema = v.object({
	/** The hooks were all in place when `init` last ran. */
	hasHooks: v.boolean(),
	/** Folders in which it changed hooks. */
	edited: v.array(v.string()),
	/** Files and folders that did not exist before. */
	made: v.array(v.string()),
});

export type Receipt = v.InferOutput<typeof receiptSchema>;

const emptyReceipt: Receipt = {hasHooks: false, edited: [], made: []};

export const receiptPath = (repository: Repository) => statePath(repository, 'init.json');

export const setupLock = (repository: Repository) => statePath(repository, 'locks', 'setup');

function mapPaths({hasHooks, edited, made}: Receipt, convert: (file: string) => string): Receipt {
	const convertAll = (files: string[]) => [...new Set(files.map(file => convert(file)))];
	return {hasHooks, edited: convertAll(edited), made: convertAll(made)};
}

export function readReceipt(repository: Repository): Receipt {
	const stored = parseJson(receiptSchema, readText(receiptPath(repository))) ?? emptyReceipt;
	return mapPaths(stored, file => path.resolve(repository.commonDirectory, file));
}

/** Relative for a path inside the repository, so that a moved or copied repository acts on its own files. */
function storedPath({commonDirectory, mainRoot}: Repository, file: string): string {
	const isInside = isWithin(file, mainRoot) || isWithin(file, commonDirectory);
	return isInside ? path.relative(commonDirectory, file) : file;
}

/** Adds to the lists of paths, and replaces `hasHooks` if it is given. */
export function addToReceipt(repository: Repository, {hasHooks, edited = [], made = []}: Partial<Receipt>): void {
	const before = readReceipt(repository);
	const after = {
		hasHooks: hasHooks ?? before.hasHooks,
		edited: [...before.edited, ...edited],
		made: [...before.made, ...made],
	};
	const text = JSON.stringify(mapPaths(after, file => storedPath(repository, file)));
	if (text !== readText(receiptPath(repository))) {
		writeAtomically(receiptPath(repository), text);
	}
}

export function removeReceipt(repository: Repository): void {
	remove(receiptPath(repository));
}
