// Finds an attempt's lines in a commit after a formatter has been over them. Only their words are compared, so layout,
// quotes, commas, semicolons and wrapping do not count.
import type {Change, FileEdits, NewLine} from './changes.js';
import {addedLines, hasWords, without} from './evidence.js';

/** Each line is looked for in all of the file's change, which takes too long for a generated one. */
const maxAddedLines = 10_000;

/** With a space at each end, so that one text includes another only by whole words. */
function wordsOf(texts: readonly string[]): string {
	const words = texts.join(' ').match(/[\p{L}\p{N}_]+/gu) ?? [];
	return ` ${words.join(' ')} `;
}

const withoutLayout = (text: string) => text.replaceAll(/[\s,;]/gu, '');

function formattedInFile(written: FileEdits, landed: FileEdits): NewLine[] {
	const ownWords = wordsOf(addedLines(written).map(({text}) => text));
	// The formatter may also have rewritten lines that were there before. Those are somebody else's.
	const rewritten = without(landed.removed, written.removed);
	const rewrittenWords = wordsOf(rewritten);
	const rewrittenBrackets = new Set(rewritten.map(text => withoutLayout(text)));

	const own: NewLine[] = [];
	for (const line of addedLines(landed)) {
		const words = wordsOf([line.text]);
		const followsOwnLine = own.at(-1)?.number === line.number - 1;
		const isOwn = hasWords(line.text)
			? ownWords.includes(words) && !rewrittenWords.includes(words)
			: followsOwnLine && !rewrittenBrackets.has(withoutLayout(line.text));
		if (isOwn) {
			own.push(line);
		}
	}

	return own;
}

/** The lines that `landed` adds and whose words `written` has, in the same file and order. */
export function findFormattedLines(written: Change, landed: Change): NewLine[] {
	const writtenFiles = new Map(written.files.map(file => [file.path, file]));
	return landed.files.flatMap(file => {
		const source = writtenFiles.get(file.path);
		return source && addedLines(file).length <= maxAddedLines ? formattedInFile(source, file) : [];
	});
}
