// Turns the parts of OpenCode's messages into entries.
import type {Entry, FileEdit, Setback} from '../adapter.js';
import {
	editEntry, endEntry, modelEntry, patchEdit, replacement, sumOf, textEntry, toolEntry, usageEntry, wholeFile,
} from '../transcripts/entries.js';
import {
	amountAt, contentAt, countAt, listAt, textAt, valueAt,
} from '../transcripts/json-fields.js';

/** `opencode run` puts quotation marks around each argument that has a space. */
function withoutQuotes(text: string): string {
	const inner = /^"((?:[^"]|(?<=\\)")*)"\n?$/su.exec(text)?.[1];
	return inner?.includes(' ') ? inner.replaceAll(String.raw`\"`, '"') : text;
}

function setbackOf(state: unknown): Setback | undefined {
	if (textAt(state, 'status') !== 'error') {
		return undefined;
	}

	return /rejected permission|rule which prevents/u.test(textAt(state, 'error') ?? '') ? 'refused' : 'failed';
}

function editOf(state: unknown): FileEdit | undefined {
	const [given, details] = [valueAt(state, 'input'), valueAt(state, 'metadata')];
	return wholeFile(valueAt(details, 'exists') === false ? null : undefined, contentAt(given, 'content'))
		?? patchEdit(textAt(details, 'diff'))
		?? replacement(contentAt(given, 'oldString'), contentAt(given, 'newString'), valueAt(given, 'replaceAll'));
}

function toolCallOf(part: unknown): Entry[] {
	const name = textAt(part, 'tool');
	const state = valueAt(part, 'state');
	const file = textAt(state, 'input', 'filePath');
	const patched = listAt(state, 'metadata', 'files').map(change => ({
		file: textAt(change, 'movePath') ?? textAt(change, 'filePath'),
		edit: patchEdit(textAt(change, 'patch') ?? textAt(change, 'diff')),
	}));
	const changes = name === 'write' || name === 'edit' ? [{file, edit: editOf(state)}] : patched;
	const hasSucceeded = textAt(state, 'status') === 'completed';
	return [
		...toolEntry(name, {
			reads: name === 'read' ? [file] : [],
			writes: changes.map(({file}) => file),
			command: name === 'bash' ? textAt(state, 'input', 'command') : undefined,
			setback: setbackOf(state),
		}),
		...(hasSucceeded ? changes.flatMap(({file, edit}) => editEntry(file, edit)) : []),
	];
}

function stepOf(key: string, part: unknown): Entry[] {
	const tokens = (...keys: string[]) => countAt(part, 'tokens', ...keys);
	const usage = usageEntry(key, {
		// `input` leaves out both kinds of cached input.
		inputTokens: sumOf(tokens('input'), tokens('cache', 'read'), tokens('cache', 'write')),
		cachedTokens: tokens('cache', 'read'),
		outputTokens: sumOf(tokens('output'), tokens('reasoning')),
		costUsd: amountAt(part, 'cost'),
	});
	return [...usage, ...endEntry(textAt(part, 'reason') === 'stop')];
}

export function entriesOfPart(id: string, part: unknown, message: unknown): Entry[] {
	const type = textAt(part, 'type');
	if (type === 'tool') {
		return toolCallOf(part);
	}

	if (type === 'step-finish') {
		return [...modelEntry(textAt(message, 'modelID')), ...stepOf(id, part)];
	}

	const text = type === 'text' && valueAt(part, 'synthetic') !== true ? textAt(part, 'text') : undefined;
	return textAt(message, 'role') === 'user'
		? textEntry('prompt', [text && withoutQuotes(text)])
		: textEntry('answer', [text]);
}

/** OpenCode writes a part again as it fills in. */
export function isUnfinished(part: unknown, message: unknown): boolean {
	const isReplying = textAt(message, 'role') === 'assistant' && valueAt(message, 'time', 'completed') === undefined;
	const isRunning = ['pending', 'running'].includes(textAt(part, 'state', 'status') ?? '');
	const isStreaming = textAt(part, 'type') === 'text' && valueAt(part, 'time', 'end') === undefined;
	return isReplying && (isRunning || isStreaming);
}
