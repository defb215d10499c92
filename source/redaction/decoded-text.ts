// What a text says once it is decoded, and the way back from a place in that to the places in the text.
import type {Span} from './secret-scanner.js';

export type Decoded = {text: string; locate: (spans: readonly Span[]) => Span[]};

/** Each piece stands for a span of the original: a copy of it, or the one character that it spells. */
function assemble(pieces: Iterable<[text: string, span: Span]>, longest: number): Decoded {
	const [starts, ends] = [new Uint32Array(longest), new Uint32Array(longest)];
	const parts: string[] = [];
	let length = 0;
	for (const [text, [start, end]] of pieces) {
		parts.push(text);
		for (let index = 0; index < text.length; index++, length++) {
			starts[length] = start + index;
			ends[length] = index === text.length - 1 ? end : start + index + 1;
		}
	}

	function locate([from, to]: Span): Span[] {
		const spans: Span[] = [];
		for (let first = from, index = from; index < to; index++) {
			if (index === to - 1 || starts[index + 1] !== ends[index]) {
				spans.push([starts[first]!, ends[index]!]);
				first = index + 1;
			}
		}

		return spans;
	}

	return {text: parts.join(''), locate: spans => spans.flatMap(span => locate(span))};
}

const jsonEscape = /\\(?:u[\dA-Fa-f]{4}|["/\\bfnrt])/gu;

function * unescaping(text: string): Generator<[string, Span]> {
	let position = 0;
	for (const {0: escape, index} of text.matchAll(jsonEscape)) {
		yield [text.slice(position, index), [position, index]];
		position = index + escape.length;
		yield [String(JSON.parse(`"${escape}"`)), [index, position]];
	}

	yield [text.slice(position), [position, text.length]];
}

/** With one level of JSON's escapes undone, if it has any. */
export const unescapedText = (text: string) => text.search(jsonEscape) === -1 ? undefined : assemble(unescaping(text), text.length);

const fragment = /"(?:text|content|thinking|partial_json|delta)": ?"((?:[^"\\]|\\.){1,4000})"/dgu;

function * fragments(text: string): Generator<[string, Span]> {
	let offset = 0;
	for (const line of text.split('\n')) {
		for (const match of line.includes('delta"') ? line.matchAll(fragment) : []) {
			const [start, end] = match.indices![1]!;
			yield [match[1]!, [offset + start, offset + end]];
		}

		offset += line.length + 1;
	}
}

/** Agents that stream JSON print a reply a few characters to a line. This is those pieces in a row, if there are any. */
export const streamedText = (text: string) => text.includes('delta"') ? assemble(fragments(text), text.length) : undefined;
