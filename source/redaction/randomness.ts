// Tells what a machine made up from what a person wrote. People write words, and in words only some letters follow
// each other. Counting distinct characters would not do: `getAccessTokenV2` has as many as a key of its length.

/** Each letter, and those that commonly follow it in English. */
const followers: Record<string, string> = {
	a: 'bcdfgiklmnprstuvwxy',
	b: 'aeijlorsuy',
	c: 'acehiklorstuy',
	d: 'adegilmorsuy',
	e: 'abcdefghilmnopqrstuvwxy',
	f: 'aefilortuy',
	g: 'aeghilmnorsu',
	h: 'aeilmortuy',
	i: 'abcdefgklmnoprstvxz',
	j: 'aeosu',
	k: 'aeins',
	l: 'adefiklopstuvy',
	m: 'abeilmopsuy',
	n: 'acdefghiklnopstuvy',
	o: 'abcdefgiklmnoprstuvwx',
	p: 'aehiloprstuy',
	q: 'lu',
	r: 'acdefgiklmnoprstuvwy',
	s: 'acefhiklmopqstuwy',
	t: 'acehilorstuy',
	u: 'abcdefgilmnprst',
	v: 'aeio',
	w: 'aehilnors',
	x: 'aceipt',
	y: 'eimnops',
	z: 'aeio',
};

/** A word may have one uncommon pair of letters for each so many pairs, as where two words are joined. */
const pairsPerUncommonPair = 5;

const minWordLength = 3;

/** A value is random if less than this much of it is words. */
const maxShareOfWords = 0.55;

/** The start of a long value is enough to judge by. */
const sampleLength = 120;

/** `getHTTPToken2` has `get`, `HTTP` and `Token`. */
export const letterRuns = (text: string) => text.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/gu) ?? [];

export function isPronounceable(letters: string): boolean {
	const word = letters.toLowerCase();
	let uncommonPairs = 0;
	for (let index = 1; index < word.length; index++) {
		if (!followers[word.charAt(index - 1)]?.includes(word.charAt(index))) {
			uncommonPairs++;
		}
	}

	return /[aeiouy]/u.test(word) && uncommonPairs * pairsPerUncommonPair < word.length;
}

/** Hexadecimal spells `face` and `added` by chance. */
const isHexadecimal = (text: string) => /^[\da-f-]{16,}$/iu.test(text) && /\d/u.test(text) && /[a-f]/iu.test(text);

/** `utf8_md5_v2` is no word, but a key is not cut into such small pieces. */
const hasLongPiece = (text: string) => /[^\s_./:-]{7}/u.test(text);

export function looksRandom(value: string): boolean {
	const sample = value.slice(0, sampleLength);
	if (isHexadecimal(sample)) {
		return true;
	}

	const runs = letterRuns(sample);
	const words = runs.filter(run => run.length >= minWordLength && isPronounceable(run));
	const lettersAndDigits = sample.replaceAll(/[^A-Za-z\d]/gu, '');
	// One run of letters is an abbreviation, or a word of another language, unless it is long or has digits.
	const isOneShortRun = /^(?:[A-Z]?[a-z]{1,15}|[A-Z]{1,15})$/u.test(sample);
	return runs.length > 0
		&& !isOneShortRun
		&& hasLongPiece(sample)
		&& words.join('').length < lettersAndDigits.length * maxShareOfWords;
}
