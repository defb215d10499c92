// Puts the mask over the secrets in prose.
import {withoutEscapes} from '../system/text/printable.js';
import type {KnownValues} from './known-values.js';
import {mask} from './mask.js';
import {findInProse} from './secret-finder.js';
import {occurrences, subtractSpans, type Span} from './spans.js';

/** A mask can lay bare another secret, such as a token that was glued to the first. */
const maxPasses = 4;

const jsonEscapedColour = /\\{1,4}u001b\[[\d;]{0,30}[mK]/giu;

const withoutColours = (text: string) => withoutEscapes(text).replaceAll(jsonEscapedColour, '');

async function findUnmasked(known: KnownValues, text: string): Promise<Span[]> {
	return subtractSpans(await findInProse(known, text), [...occurrences(text, [mask])]);
}

/** A colour code in the middle of a key hides it, also when JSON-escaped. */
async function hasSecretInColour(known: KnownValues, text: string): Promise<boolean> {
	const plain = withoutColours(text);
	const secrets = plain === text ? [] : await findUnmasked(known, plain);
	return secrets.length > 0;
}

/** What is still to be masked in a text. If colour codes may hide a secret, that is all of it. */
export async function findToMask(known: KnownValues, text: string): Promise<Span[]> {
	return await hasSecretInColour(known, text) ? [[0, text.length]] : findUnmasked(known, text);
}

/** `secrets` are spans of the texts joined by line breaks. One that runs across two texts is masked in both. */
function maskSpans(texts: readonly string[], secrets: readonly Span[]): string[] {
	let offset = 0;
	let next = 0;
	return texts.map(text => {
		const textEnd = offset + text.length;
		let masked = '';
		let position = 0;
		for (let secret = secrets[next]; secret && secret[0] < textEnd; secret = secrets[++next]) {
			const [start, end] = secret;
			if (end > offset) {
				masked += text.slice(position, Math.max(start - offset, 0)) + mask;
				position = end - offset;
			}

			if (end > textEnd) {
				break;
			}
		}

		offset = textEnd + '\n'.length;
		return masked + text.slice(position);
	});
}

/** One scan serves all the texts. A text with no secret keeps its colour codes. */
export async function maskAll(
	known: KnownValues,
	originals: readonly string[],
	passesLeft = maxPasses,
): Promise<string[]> {
	const texts = await Promise.all(originals.map(async text =>
		await hasSecretInColour(known, text) ? withoutColours(text) : text));
	const secrets = await findUnmasked(known, texts.join('\n'));
	const masked = maskSpans(texts, secrets);
	return secrets.length > 0 && passesLeft > 1 ? maskAll(known, masked, passesLeft - 1) : masked;
}
