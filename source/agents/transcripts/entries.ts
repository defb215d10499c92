// Builds entries from what a transcript holds. Each gives none when there is nothing to say.
import type {Entry, Usage} from '../adapter.js';

type Text = string | undefined;

export function said(kind: 'prompt' | 'answer', parts: readonly Text[]): Entry[] {
	const text = parts.filter(part => part?.trim()).join('\n');
	return text === '' ? [] : [{kind, text}];
}

export const modelNamed = (name: Text): Entry[] => name === undefined ? [] : [{kind: 'model', name}];

export function toolCall(name: Text, {reads = [], writes = [], command}: {reads?: Text[]; writes?: Text[]; command?: Text} = {}): Entry[] {
	const read = reads.filter(file => file !== undefined);
	const written = writes.filter(file => file !== undefined);
	return name === undefined
		? []
		: [{
			kind: 'tool', name, ...(read.length > 0 && {reads: read}), ...(written.length > 0 && {writes: written}), ...(command !== undefined && {command}),
		}];
}

export function tokensUsed(key: Text, usage: Usage): Entry[] {
	const known = Object.entries(usage).filter(([, amount]) => amount !== undefined);
	return key === undefined || known.length === 0 ? [] : [{kind: 'usage', key, usage: Object.fromEntries(known)}];
}

/** Unknown only if every part is. */
export function sumOf(...amounts: Array<number | undefined>): number | undefined {
	const known = amounts.filter(amount => amount !== undefined);
	return known.length > 0 ? known.reduce((total, amount) => total + amount) : undefined;
}

/** Tells whether an id is met for the first time. Repeats lie close together, so old ids are forgotten to bound memory. */
export function firstSightings(): (id: Text) => boolean {
	let recent = new Set<string>();
	let older = new Set<string>();
	return id => {
		if (id === undefined || id.length > 256) {
			return true;
		}

		const isNew = !recent.has(id) && !older.has(id);
		if (recent.add(id).size >= 50_000) {
			[older, recent] = [recent, new Set()];
		}

		return isNew;
	};
}
