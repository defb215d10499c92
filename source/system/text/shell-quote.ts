/** One word for a POSIX shell, always in quotes, so that it is never read as a keyword or an assignment. */
export const quoteWord = (word: string) => `'${word.replaceAll('\'', String.raw`'\''`)}'`;

const needsNoQuotes = /^[\w%+,./:=@-]+$/u;

/** Arguments as a person would type them in a POSIX shell. */
export const quoteCommand = (words: readonly string[]) =>
	words.map(word => needsNoQuotes.test(word) ? word : quoteWord(word)).join(' ');
