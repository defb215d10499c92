// Gives a shell's start-up file one line, which reads a script of ours from the user's state folder.
//
//   scripts.ts        that script, put together from the .sh files here
//   startup-text.ts   our line and its markers, in the text of a start-up file
//   startup-file.ts   finds and edits that file
//   receipt.ts        what was edited and made, for uninstalling
//   key.ts            the proof that the script asks for before it puts a repository's wrappers on PATH
//   activation.ts     whether it has put them there
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {isWithin} from '../../system/files/paths.js';
import {canAccess, readText} from '../../system/files/read.js';
import {remove, writeAtomically} from '../../system/files/write.js';
import {xdgDirectory} from '../../system/files/xdg.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {addToShellReceipt, readShellReceipt, removeFromShellReceipt} from './receipt.js';
import {activationScript, type Shell} from './scripts.js';
import {
	followLinks, readStartupFile, requireEditable, rewriteInPlace, startupFile,
} from './startup-file.js';
import {
	hasBlock, isDamaged, renderBlock, withoutBlock,
} from './startup-text.js';

const scriptPath = (shell: Shell) => path.join(xdgDirectory('XDG_STATE_HOME'), `shell.${shell}`);

const scriptText = (shell: Shell) => `${activationScript(shell)}\n`;

/** Fish, unlike the others, reads a backslash inside single quotes as an escape. */
function quoteFor(shell: Shell, text: string): string {
	return quoteCommand([shell === 'fish' ? text.replaceAll('\\', String.raw`\\`) : text]);
}

/** Through HOME where possible, since people share start-up files between machines. */
function quotedScriptPath(shell: Shell): string {
	const file = scriptPath(shell);
	const home = os.homedir();
	return isWithin(file, home) ? `"$HOME"/${quoteFor(shell, path.relative(home, file))}` : quoteFor(shell, file);
}

/** What to type to load our script into a shell that is already open. */
export const loadCommandLine = (shell: Shell) => `source ${quotedScriptPath(shell)}`;

const startupLine = (shell: Shell) => shell === 'fish'
	? `if status is-interactive; and test -r ${quotedScriptPath(shell)}; ${loadCommandLine(shell)}; end`
	: `if [ -r ${quotedScriptPath(shell)} ]; then ${loadCommandLine(shell)}; fi`;

/** `stale`: the start-up file has our line, but the script that it reads is missing or not this version's. */
export type ShellState = 'absent' | 'current' | 'stale';

export function shellState(shell: Shell): ShellState {
	const file = startupFile(shell);
	if (!canAccess(file, fs.constants.R_OK) || !hasBlock(readStartupFile(file))) {
		return 'absent';
	}

	return readText(scriptPath(shell)) === scriptText(shell) ? 'current' : 'stale';
}

export function refreshScript(shell: Shell): void {
	writeAtomically(scriptPath(shell), scriptText(shell));
}

/** Returns whether anything changed. */
export function installShell(shell: Shell): boolean {
	const before = readStartupFile(startupFile(shell));
	const block = Buffer.from(renderBlock(startupLine(shell))).toString('latin1');
	const needsEdit = !before.includes(block);
	if (!needsEdit && shellState(shell) === 'current') {
		return false;
	}

	const file = followLinks(startupFile(shell));
	if (needsEdit) {
		const hint = `Add what git ait shell show --shell ${shell} prints to your shell's start-up yourself.`;
		requireEditable(file, before, hint);
	}

	addToShellReceipt(shell, file);
	refreshScript(shell);
	if (needsEdit) {
		rewriteInPlace(file, before, withoutBlock(before) + block);
	}

	return true;
}

/** Returns the start-up files that had our lines. */
export function uninstallShell(shell: Shell): string[] {
	const receipt = readShellReceipt();
	// ZDOTDIR, or where a link leads, may have changed since the install.
	const editedFiles = receipt.edited.filter(edit => edit.shell === shell).map(({file}) => file);
	const files = [...new Set([followLinks(startupFile(shell)), ...editedFiles])];
	const withOurLines = files
		.map(file => ({file, text: readStartupFile(file)}))
		.filter(({text}) => hasBlock(text) || isDamaged(text));
	for (const {file, text} of withOurLines) {
		requireEditable(file, text, 'Take out the git-ait lines yourself.');
	}

	for (const {file, text} of withOurLines) {
		const restored = withoutBlock(text);
		rewriteInPlace(file, text, restored);
		if (restored === '' && receipt.made.includes(file)) {
			remove(file);
		}
	}

	remove(scriptPath(shell));
	removeFromShellReceipt(receipt, shell, files);
	return withOurLines.map(({file}) => file);
}
