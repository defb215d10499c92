// A secret may show only once a text is decoded. These give the decoded text, and the way from a span of it back to
// the spans of the original, which is where the mask has to go.
import {spansOf, type Span} from './spans.js';

export type DecodedText = {text: string; toOriginal: (spans: readonly Span[]) => Span[]};

/** A piece of decoded text: a copy of a span of the original, or the one character that the span spells. */
type Piece = {text: string; start: number; end: number};

function joinPieces(pieces: Iterable<Piece>, maxLength: number): DecodedText {
	// Where each decoded character starts and ends in the original.
	const starts = new Uint32Array(maxLength);
	const ends = new Uint32Array(maxLength);
	const parts: string[] = [];
	let length = 0;
	for (const {text, start, end} of pieces) {
		parts.push(text);
		for (let index = 0; index < text.length; index++, length++) {
			starts[length] = start + index;
			ends[length] = index === text.length - 1 ? end : start + index + 1;
		}
	}

	/** One span for each run of characters that are next to each other in the original too. */
	function originalSpans([from, to]: Span): Span[] {
		const spans: Span[] = [];
		let runStart = from;
		for (let index = from; index < to; index++) {
			const endsRun = index === to - 1 || starts[index + 1] !== ends[index];
			if (endsRun) {
				// Both typed arrays have an entry for every character of the decoded text.
				// eslint-disable-next-line @typescript-eslint/no-non-null-assertion
				spans.push([starts[runStart]!, ends[index]!]);
				runStart = index + 1;
			}
		}

		return spans;
	}

	return {text: parts.join(''), toOriginal: spans => spans.flatMap(span => originalSpans(span))};
}

const jsonEscape = /\\(?:u[\dA-Fa-f]{4}|["/\\bfnrt])/gu;

function * unescapedPieces(text: string): Generator<Piece> {
	let position = 0;
	for (const {0: escape, index} of text.matchAll(jsonEscape)) {
		yield {text: text.slice(position, index), start: position, end: index};
		position = index + escape.length;
		yield {text: String(JSON.parse(`"${escape}"`)), start: index, end: position};
	}

	yield {text: text.slice(position), start: position, end: text.length};
}

/** With one level of JSON's escapes undone, if it has any. */
export const unescapedText = (text: string) =>
	text.search(jsonEscape) === -1 ? undefined : joinPieces(unescapedPieces(text), text.length);

function * piecesBetweenZeros(text: string): Generator<Piece> {
	for (const {0: piece, index} of text.matchAll(/[^\0]+\0?/gu)) {
		yield {text: piece.replace('\0', ''), start: index, end: index + piece.length};
	}
}

/** UTF-16 that was read as UTF-8 has a zero after each letter. This is without them, if it has any such text. */
export const narrowedText = (text: string) =>
	/(?:\0[ -~]){8}/u.test(text) ? joinPieces(piecesBetweenZeros(text), text.length) : undefined;

const streamedField = /"(?:text|content|thinking|partial_json|delta)": ?"((?:[^"\\]|\\.){1,4000})"/dgu;

/** Each streamed event has a key or a type that ends in `delta`. */
const hasStreamedEvent = (text: string) => text.includes('delta"');

function * streamedPieces(text: string): Generator<Piece> {
	let lineStart = 0;
	for (const line of text.split('\n')) {
		if (hasStreamedEvent(line)) {
			for (const [start, end] of spansOf(line, streamedField)) {
				yield {text: line.slice(start, end), start: lineStart + start, end: lineStart + end};
			}
		}

		lineStart += line.length + '\n'.length;
	}
}

/** Agents that stream JSON print a reply a few characters to a line. This is those pieces in a row, if it has any. */
export const streamedText = (text: string) =>
	hasStreamedEvent(text) ? joinPieces(streamedPieces(text), text.length) : undefined;
