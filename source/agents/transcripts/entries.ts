// Builds entries from what a transcript holds. Each builder returns a list, which is empty if there is nothing to say.
import type {
	Entry, FileEdit, Setback, Usage,
} from '../adapter.js';

type MaybeText = string | undefined;

type ToolUse = {reads?: MaybeText[]; writes?: MaybeText[]; command?: MaybeText; setback?: Setback};

export function textEntry(kind: 'prompt' | 'answer', parts: readonly MaybeText[]): Entry[] {
	const text = parts.filter(part => part?.trim()).join('\n');
	return text === '' ? [] : [{kind, text}];
}

export const modelEntry = (name: MaybeText): Entry[] => name === undefined ? [] : [{kind: 'model', name}];

export function toolEntry(name: MaybeText, {reads = [], writes = [], command, setback}: ToolUse = {}): Entry[] {
	if (name === undefined) {
		return [];
	}

	const entry: Entry = {kind: 'tool', name};
	const read = reads.filter(file => file !== undefined);
	if (read.length > 0) {
		entry.reads = read;
	}

	const written = writes.filter(file => file !== undefined);
	if (written.length > 0) {
		entry.writes = written;
	}

	if (command !== undefined) {
		entry.command = command;
	}

	if (setback !== undefined) {
		entry.setback = setback;
	}

	return [entry];
}

export const editEntry = (path: MaybeText, edit: FileEdit | undefined): Entry[] =>
	path === undefined || edit === undefined ? [] : [{kind: 'edit', path, edit}];

export const folderEntry = (path: MaybeText): Entry[] => path === undefined ? [] : [{kind: 'folder', path}];

export const endEntry = (hasEnded = true): Entry[] => hasEnded ? [{kind: 'end'}] : [];

export const wholeFile = (before: string | null | undefined, after: MaybeText): FileEdit | undefined =>
	after === undefined ? undefined : {form: 'whole', before, after};

export const patchEdit = (patch: MaybeText): FileEdit | undefined =>
	patch?.includes('@@') ? {form: 'patch', patch} : undefined;

/** To replace nothing is to make a file. */
export function replacement(from: MaybeText, to: MaybeText, isEverywhere?: unknown): FileEdit | undefined {
	if (from === undefined || to === undefined) {
		return undefined;
	}

	return from === ''
		? wholeFile(null, to)
		: {
			form: 'replace', from, to, isEverywhere: isEverywhere === true,
		};
}

export function usageEntry(key: MaybeText, usage: Usage): Entry[] {
	const known = Object.entries(usage).filter(([, amount]) => amount !== undefined);
	return key === undefined || known.length === 0 ? [] : [{kind: 'usage', key, usage: Object.fromEntries(known)}];
}

/** Of what a subagent does, only its tool calls, edits and tokens are recorded. */
export const countsForSubagent = ({kind}: Entry) => kind === 'tool' || kind === 'edit' || kind === 'usage';

/** Unknown only if every part is. */
export function sumOf(...amounts: Array<number | undefined>): number | undefined {
	const known = amounts.filter(amount => amount !== undefined);
	return known.length > 0 ? known.reduce((total, amount) => total + amount) : undefined;
}
