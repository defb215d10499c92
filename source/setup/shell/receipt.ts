// What `shell install` did, kept in the user's state folder so that `shell uninstall` can undo it.
import path from 'node:path';
import * as v from 'valibot';
import {readText} from '../../system/files/read.js';
import {remove, removeIfEmpty, writeAtomically} from '../../system/files/write.js';
import {xdgDirectory} from '../../system/files/xdg.js';
import {parseJson} from '../../system/text/json.js';
import {childrenFirst, missingPaths} from '../paths.js';
import type {Shell} from './scripts.js';

type ShellReceipt = {
	/** The start-up files that were given our lines. */
	edited: Array<{shell: string; file: string}>;
	/** Files and folders that did not exist before. */
	made: string[];
};

const storedSchema = v.object({edited: v.array(v.tuple([v.string(), v.string()])), made: v.array(v.string())});

const receiptPath = () => path.join(xdgDirectory('XDG_STATE_HOME'), 'shell.json');

export function readShellReceipt(): ShellReceipt {
	const {edited, made} = parseJson(storedSchema, readText(receiptPath())) ?? {edited: [], made: []};
	return {edited: edited.map(([shell, file]) => ({shell, file})), made};
}

function writeShellReceipt({edited, made}: ShellReceipt): void {
	writeAtomically(receiptPath(), JSON.stringify({edited: edited.map(({shell, file}) => [shell, file]), made}));
}

/** Call it before the start-up file is written, since it notes whether that file exists. */
export function addToShellReceipt(shell: Shell, file: string): void {
	const {edited, made} = readShellReceipt();
	writeShellReceipt({
		edited: [...edited, {shell, file}],
		made: [...made, ...missingPaths(file), ...missingPaths(path.dirname(receiptPath()))],
	});
}

/** Takes a shell and its start-up files out of the receipt, and removes the folders that we made if they are empty. */
export function removeFromShellReceipt(receipt: ShellReceipt, shell: Shell, files: readonly string[]): void {
	remove(receiptPath());
	const edited = receipt.edited.filter(edit => edit.shell !== shell);
	const made = receipt.made.filter(file => !files.includes(file));
	if (edited.length > 0) {
		writeShellReceipt({edited, made});
	}

	for (const folder of childrenFirst(made)) {
		removeIfEmpty(folder);
	}
}
