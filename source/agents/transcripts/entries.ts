// Builds entries from what a transcript holds. Each builder returns a list, which is empty if there is nothing to say.
import type {Entry, Usage} from '../adapter.js';

type MaybeText = string | undefined;

type ToolUse = {reads?: MaybeText[]; writes?: MaybeText[]; command?: MaybeText};

export function textEntry(kind: 'prompt' | 'answer', parts: readonly MaybeText[]): Entry[] {
	const text = parts.filter(part => part?.trim()).join('\n');
	return text === '' ? [] : [{kind, text}];
}

export const modelEntry = (name: MaybeText): Entry[] => name === undefined ? [] : [{kind: 'model', name}];

export function toolEntry(name: MaybeText, {reads = [], writes = [], command}: ToolUse = {}): Entry[] {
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

	return [entry];
}

export function usageEntry(key: MaybeText, usage: Usage): Entry[] {
	const known = Object.entries(usage).filter(([, amount]) => amount !== undefined);
	return key === undefined || known.length === 0 ? [] : [{kind: 'usage', key, usage: Object.fromEntries(known)}];
}

/** Of what a subagent does, only its tool calls and tokens are recorded. */
export const countsForSubagent = ({kind}: Entry) => kind === 'tool' || kind === 'usage';

/** Unknown only if every part is. */
export function sumOf(...amounts: Array<number | undefined>): number | undefined {
	const known = amounts.filter(amount => amount !== undefined);
	return known.length > 0 ? known.reduce((total, amount) => total + amount) : undefined;
}
