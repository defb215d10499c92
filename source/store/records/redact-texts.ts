// Redacts the texts in an event, or in a line of a conversation, before it is stored.
import type {Store} from '../store.js';

/** Fields that hold our own ids and words. A secret that happens to equal one must not damage the record. */
const structuralFields = new Set([
	'id',
	'event',
	'base',
	'head',
	'commit',
	'commits',
	'holds',
	'status',
	'signal',
	'agent',
	'part',
	'kind',
	'picked',
	'after',
	'key',
	'verdict',
	'by',
]);

const maxTextLength = 100_000;

/** A copy of a JSON value in which each string is replaced, except in the structural fields. */
function mapTexts(value: unknown, replace: (text: string) => string): unknown {
	if (typeof value === 'string') {
		return replace(value);
	}

	if (Array.isArray(value)) {
		return value.map(item => mapTexts(item, replace));
	}

	if (typeof value === 'object' && value !== null) {
		const mapField = (key: string, item: unknown) => structuralFields.has(key) ? item : mapTexts(item, replace);
		return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapField(key, item)]));
	}

	return value;
}

function collectTexts(value: unknown): string[] {
	const texts: string[] = [];
	mapTexts(value, text => {
		texts.push(text);
		return text;
	});
	return texts;
}

const truncate = (text: string) => text.length > maxTextLength ? `${text.slice(0, maxTextLength)}…` : text;

/** The same values, with every text in them redacted and no longer than the limit. */
export async function redactTexts({redactor}: Store, values: readonly unknown[]): Promise<unknown[]> {
	// All the texts are scanned in one call, and then put back in the order in which they were collected.
	const redacted = await redactor.redactAll(collectTexts(values));
	const remaining = redacted.values();
	const nextText = () => {
		const {value: text} = remaining.next();
		if (text === undefined) {
			throw new Error('The redactor returned fewer texts than it was given.');
		}

		return truncate(text);
	};

	return values.map(value => mapTexts(value, nextText));
}
