// Which of the files that changed during a tool call the call itself changed. A person or another agent may have been
// editing at the same time, and unknown beats wrong.
import path from 'node:path';
import {textBefore} from '../../agents/command-line.js';
import {changedEntries} from '../../git/commands/diff.js';
import type {Repository} from '../../git/repository.js';
import type {Histories} from './base.js';
import type {HookCall} from './hook-calls.js';

export type ToolCall = {before: HookCall; after: HookCall};

/** These put other people's lines into files, or old ones back. */
const gitCommandsOfOthersWork = [
	'ait|am|cherry-pick|merge|pull|rebase|reset|restore|revert|stash',
	'checkout(?! -[bB] )|switch(?! -[cC] )',
].join('|');
const bringsOthersWork = new RegExp(String.raw`\bgit\b[^|;&\n]*?\s(?:${gitCommandsOfOthersWork})(?:\s|$)`, 'u');

/** These change no file that the command does not name. */
const plainPrograms = new Set([
	'[ : cd echo false printf pwd sleep test true wait which',
	'cat chmod cp diff git grep head ls mkdir mv perl rg rm sed tail tee touch wc',
].flatMap(names => names.split(' ')));
const runsTests = /\b(?:jest|vitest|pytest|mocha|rspec|(?:npm|pnpm|yarn|bun|go|cargo|make)(?: run)? test)\b/u;
const updatesSnapshots = /\s-u\b|update/u;

function isPlain(command: string): boolean {
	const isSpeltOut = !/[*?$`]|\s-[rR]/u.test(command);
	return (plainPrograms.has(textBefore(command, ' ')) && isSpeltOut)
		|| (runsTests.test(command) && !updatesSnapshots.test(command));
}

/** A person may well save a file during a longer command. */
const maxQuietMs = 10_000;

/** Whether the command may write files that it does not spell out, as a generator or a formatter does. */
function mayWriteUnnamed(command: string): boolean {
	const withoutTexts = command.replace(/<<.*/su, '').replaceAll(/'[^']*'|"[^"$`]*"/gu, 'text');
	const parts = withoutTexts.split(/&&|\|\||[;|\n]/u).map(part => part.trim()).filter(Boolean);
	return parts.length === 0 || !parts.every(part => isPlain(part));
}

function isNamedIn(command: string, file: string): boolean {
	const words = command.split(/[\s'"`<>|;&=(),/]+/u);
	const name = path.basename(file);
	return words.includes(name) || (/[^\w.-]/u.test(name) && command.includes(name));
}

/** Whether HEAD moved by anything but new commits. */
async function hasLeftItsLine(histories: Histories, {before, after}: ToolCall): Promise<boolean> {
	const moves = await histories.movesOf(after.root);
	const last = moves.findIndex(({oid, time}) => oid === after.head && time * 1000 <= after.time);
	const first = moves.findIndex(({oid}, index) => index > last && oid === before.head);
	return last === -1
		|| moves.slice(last, first === -1 ? undefined : first).some(({action}) => !action.startsWith('commit'));
}

/** Absolute paths, not all of which need have changed. `isCrowded` if another conversation was at work meanwhile. */
export async function filesOfCall(
	repository: Repository,
	histories: Histories,
	{before, after, isCrowded}: ToolCall & {isCrowded: boolean},
): Promise<string[]> {
	if (before.head === undefined || after.head === undefined) {
		return before.head === after.head ? [...after.files.keys()] : [];
	}

	const hasMoved = before.head !== after.head;
	if (bringsOthersWork.test(after.command) || (hasMoved && await hasLeftItsLine(histories, {before, after}))) {
		return [];
	}

	const committed = hasMoved ? await changedEntries(repository, before.head, after.head) : [];
	const listed = [...before.files.keys(), ...after.files.keys()].filter(file =>
		before.files.get(file) !== after.files.get(file));
	const files = [...new Set([...listed, ...committed.map(change => path.join(after.root, change.path))])];
	// The agent may have waited for the user's permission in between, so all of that time counts.
	const takesAll = mayWriteUnnamed(after.command) && !isCrowded && after.time - before.time <= maxQuietMs;
	return files.filter(file => takesAll || isNamedIn(after.command, file));
}
