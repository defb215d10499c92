// The start-up file gets one line, which reads a script of ours from the user's state folder.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import * as v from 'valibot';
import {Failure, messageOf} from '../../system/failure.js';
import {isWithin} from '../../system/files/paths.js';
import {
	canAccess, exists, inspect, readBytes, readText,
} from '../../system/files/read.js';
import {
	makeDirectory, remove, removeIfEmpty, writeAtomically,
} from '../../system/files/write.js';
import {xdgDirectory} from '../../system/files/xdg.js';
import {parseJson} from '../../system/text/json.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {resolveLinks} from '../hooks/site.js';
import {activationScript, type Shell} from './scripts.js';
import {
	hasBlock, isDamaged, renderBlock, withoutBlock,
} from './startup-text.js';

const receiptSchema = v.object({edited: v.array(v.tuple([v.string(), v.string()])), made: v.array(v.string())});

const receiptPath = () => path.join(xdgDirectory('XDG_STATE_HOME'), 'shell.json');

const readReceipt = () => parseJson(receiptSchema, readText(receiptPath())) ?? {edited: [], made: []};

const scriptPath = (shell: Shell) => path.join(xdgDirectory('XDG_STATE_HOME'), `shell.${shell}`);

export function startupFile(shell: Shell): string {
	if (shell === 'fish') {
		return path.join(xdgDirectory('XDG_CONFIG_HOME'), '..', 'fish', 'config.fish');
	}

	return shell === 'zsh' ? path.resolve(os.homedir(), process.env.ZDOTDIR ?? '', '.zshrc') : path.join(os.homedir(), '.bashrc');
}

/** Through HOME where possible, since people share start-up files between machines. */
function quotedScriptPath(shell: Shell): string {
	const file = scriptPath(shell);
	const quote = (text: string) => quoteCommand([shell === 'fish' ? text.replaceAll('\\', String.raw`\\`) : text]);
	return isWithin(file, os.homedir()) ? `"$HOME"/${quote(path.relative(os.homedir(), file))}` : quote(file);
}

export const loadCommandLine = (shell: Shell) => `source ${quotedScriptPath(shell)}`;

const startupLine = (shell: Shell) => shell === 'fish'
	? `if status is-interactive; and test -r ${quotedScriptPath(shell)}; ${loadCommandLine(shell)}; end`
	: `if [ -r ${quotedScriptPath(shell)} ]; then ${loadCommandLine(shell)}; fi`;

/** Where a write to this path lands, even through a link to a file that does not exist yet. */
function targetOf(file: string): string {
	const resolved = resolveLinks(file);
	return inspect(resolved)?.isSymbolicLink() ? targetOf(path.resolve(path.dirname(resolved), fs.readlinkSync(resolved))) : resolved;
}

const absentOf = (file: string): string[] => exists(file) ? [] : [file, ...absentOf(path.dirname(file))];

function readStartup(file: string): string {
	try {
		return readBytes(file)?.toString('latin1') ?? '';
	} catch (error) {
		throw new Failure(`Cannot read ${file}: ${messageOf(error)}`, {hint: 'Nothing was changed.'});
	}
}

function requireEditable(file: string, text: string, hint: string): void {
	if (isDamaged(text)) {
		throw new Failure(`The git-ait lines in ${file} were edited.`, {changedNothing: true, hint: 'Delete them and both marker lines, then try again.'});
	}

	if (exists(file) && !canAccess(file, fs.constants.W_OK)) {
		throw new Failure(`Cannot write to ${file}.`, {changedNothing: true, hint});
	}
}

/** In place, which keeps links, owner and mode, and only from the first byte that differs. */
function rewrite(file: string, before: string, after: string): void {
	let start = 0;
	while (start < before.length && before[start] === after[start]) {
		start++;
	}

	makeDirectory(path.dirname(file));
	const descriptor = fs.openSync(file, exists(file) ? 'r+' : 'wx');
	try {
		fs.writeSync(descriptor, Buffer.from(after, 'latin1'), start, after.length - start, start);
		fs.ftruncateSync(descriptor, after.length);
	} finally {
		fs.closeSync(descriptor);
	}
}

export type ShellState = 'absent' | 'current' | 'stale';

export function shellState(shell: Shell): ShellState {
	const file = startupFile(shell);
	if (!canAccess(file, fs.constants.R_OK) || !hasBlock(readStartup(file))) {
		return 'absent';
	}

	return readText(scriptPath(shell)) === `${activationScript(shell)}\n` ? 'current' : 'stale';
}

export function refreshScript(shell: Shell): void {
	writeAtomically(scriptPath(shell), `${activationScript(shell)}\n`);
}

/** Returns whether anything changed. */
export function installShell(shell: Shell): boolean {
	const before = readStartup(startupFile(shell));
	const block = Buffer.from(renderBlock(startupLine(shell))).toString('latin1');
	const after = before.includes(block) ? before : withoutBlock(before) + block;
	if (after === before && shellState(shell) === 'current') {
		return false;
	}

	const file = targetOf(startupFile(shell));
	if (after !== before) {
		requireEditable(file, before, `Add what git ait shell show --shell ${shell} prints to your shell's start-up yourself.`);
	}

	const {edited, made} = readReceipt();
	writeAtomically(receiptPath(), JSON.stringify({edited: [...edited, [shell, file]], made: [...made, ...absentOf(file), ...absentOf(path.dirname(receiptPath()))]}));
	refreshScript(shell);
	if (after !== before) {
		rewrite(file, before, after);
	}

	return true;
}

/** Returns the start-up files that had our lines. */
export function uninstallShell(shell: Shell): string[] {
	const receipt = readReceipt();
	// ZDOTDIR, or where a link leads, may have changed since.
	const files = [...new Set([targetOf(startupFile(shell)), ...receipt.edited.filter(([name]) => name === shell).map(([, file]) => file)])];
	const changes = files.map(file => ({file, text: readStartup(file)})).filter(({text}) => hasBlock(text) || isDamaged(text));
	for (const {file, text} of changes) {
		requireEditable(file, text, 'Take out the git-ait lines yourself.');
	}

	for (const {file, text} of changes) {
		rewrite(file, text, withoutBlock(text));
		if (receipt.made.includes(file) && withoutBlock(text) === '') {
			remove(file);
		}
	}

	remove(scriptPath(shell));
	remove(receiptPath());
	const edited = receipt.edited.filter(([name]) => name !== shell);
	const made = receipt.made.filter(file => !files.includes(file));
	if (edited.length > 0) {
		writeAtomically(receiptPath(), JSON.stringify({edited, made}));
	}

	for (const folder of made.toSorted((a, b) => b.length - a.length)) {
		removeIfEmpty(folder);
	}

	return changes.map(({file}) => file);
}
