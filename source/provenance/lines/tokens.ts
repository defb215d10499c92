// Lines are compared by their tokens, so that layout, quotes, commas and semicolons make no difference.

/** Consecutive lines, with their tokens in one list. */
export type Passage = {
	lines: readonly string[];
	tokens: string[];
	/** For each token, its line. */
	lineOf: number[];
	/** For each line, its first token. One more entry marks the end. */
	starts: number[];
};

const token = /[\p{L}\p{N}_$]+|[^\s\p{L}\p{N}_$'"`,;\\]/gu;
const commentMark = /^\s*(?:\/\/+|[#*>](?=\s))/u;
const loneParameter = /\((\w+)\)(?=\s*=>)/gu;

function tokensOf(line: string): string[] {
	// Wrapping a comment moves its marks. So each word carries the mark, and to comment a line out still changes it.
	const mark = commentMark.exec(line)?.[0] ?? '';
	const tokens = line.slice(mark.length).replaceAll(loneParameter, '$1').match(token) ?? [];
	return mark === '' ? tokens : tokens.map(text => mark.trim() + text);
}

export function toPassage(lines: readonly string[]): Passage {
	const passage: Passage = {
		lines, tokens: [], lineOf: [], starts: [0],
	};
	for (const [index, line] of lines.entries()) {
		for (const text of tokensOf(line)) {
			passage.tokens.push(text);
			passage.lineOf.push(index);
		}

		passage.starts.push(passage.tokens.length);
	}

	return passage;
}

/** Equal for two lines that differ only in layout. */
export const keyOf = ({tokens, starts}: Passage, line: number) =>
	tokens.slice(starts[line], starts[line + 1]).join(' ');

export const lettersOf = (text: string) => text.replaceAll(/[^\p{L}\p{N}]+/gu, '');

/** How much some lines say, in letters and digits. */
export const weightOf = (lines: readonly string[]) => lines.reduce((total, line) => total + lettersOf(line).length, 0);
