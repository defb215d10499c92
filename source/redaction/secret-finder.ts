// Finds where the secrets in a text are: by their shape, by the values that are known, and by the user's patterns.
import {
	narrowedText, streamedText, unescapedText, type DecodedText,
} from './decoded-text.js';
import type {KnownValues} from './known-values.js';
import {findSecretShapes} from './secret-shapes.js';
import {mergeSpans, type Span} from './spans.js';

/** JSON within JSON is escaped twice, and a tool's result within that a third time. */
const maxEscapeLevels = 3;

type Wanted = {shapes: boolean; privateValues: boolean};

/** `redactAllow` is for false alarms. What the user's own patterns match is none. */
async function findAsWritten(known: KnownValues, text: string, wanted: Wanted): Promise<Span[]> {
	const suspects = [
		...wanted.shapes ? await findSecretShapes(text) : [],
		...known.secretsIn(text),
		...wanted.privateValues ? known.privateValuesIn(text) : [],
	];
	return [...known.withoutAllowed(text, suspects), ...known.patternsIn(text)];
}

async function findDecoded(decoded: DecodedText | undefined, find: (text: string) => Promise<Span[]>) {
	return decoded ? decoded.toOriginal(await find(decoded.text)) : [];
}

async function findThroughEscapes(
	known: KnownValues,
	text: string,
	shapes = true,
	levelsLeft = maxEscapeLevels,
): Promise<Span[]> {
	// The search by shape is slow, and sees past the commonest escapes by itself.
	const hasRareEscapes = /\\[u/]|\\\\"/u.test(text);
	const behindEscapes = await findDecoded(
		levelsLeft > 0 ? unescapedText(text) : undefined,
		async unescaped => findThroughEscapes(known, unescaped, hasRareEscapes, levelsLeft - 1),
	);
	return [...await findAsWritten(known, text, {shapes, privateValues: true}), ...behindEscapes];
}

/** Secrets alone, as they are written. */
export async function findInCode(known: KnownValues, code: string): Promise<Span[]> {
	const find = async (text: string) => findAsWritten(known, text, {shapes: true, privateValues: false});
	return mergeSpans([...await find(code), ...await findDecoded(narrowedText(code), find)]);
}

/** Secrets and private values, also where JSON's escapes or a streamed reply have broken them up. */
export async function findInProse(known: KnownValues, prose: string): Promise<Span[]> {
	const find = async (text: string) => findThroughEscapes(known, text);
	return mergeSpans([
		...await find(prose),
		...await findDecoded(streamedText(prose), find),
		...await findDecoded(narrowedText(prose), find),
	]);
}
