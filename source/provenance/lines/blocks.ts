// Blocks of code, as indentation shows them in any language.
import {hasWords, isTelling} from '../evidence.js';
import {weightOf} from './tokens.js';

const leastOwnWeight = 16;
const maxBlockLines = 2000;

/** A line that many blocks have, such as a closing brace. */
export const isShort = (text: string) => text.trim() !== '' && (!isTelling(text) || weightOf([text]) < leastOwnWeight);

export const isClosing = (text: string) => /^\s*(?:[)\]}]|<\/|(?:end|fi|done|esac)\b)/u.test(text);

export const indentOf = (text: string) => text.length - text.trimStart().length;

/** The line that opens the block which a line is in, or which it closes. */
export function openerOf(texts: readonly string[], index: number): number | undefined {
	const text = texts[index] ?? '';
	const deepest = indentOf(text) - (isClosing(text) ? 0 : 1);
	if (deepest < 0) {
		return undefined;
	}

	for (let above = index - 1; above >= Math.max(index - maxBlockLines, 0); above--) {
		const other = texts[above] ?? '';
		if (indentOf(other) <= deepest && hasWords(other)) {
			return above;
		}
	}

	return undefined;
}
