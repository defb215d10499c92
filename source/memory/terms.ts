// From text to the terms that it is found by.
import {stemmer} from 'stemmer';

const wordSet = (text: string) => new Set(text.split(/\s+/u));

const stopWords = wordSet(`a about after all also an and any are as at be been but by can could did do does for
	from had has have how i if in into is it its just me my no not of on only or our out please should so some than
	that the their them then there these they this to up us was we were what when where which while who why will
	with would you your`);

/** Stems that very many tasks have. They help to rank, but do not make two tasks related. */
const commonStems = wordSet(`add ad bug chang code creat file fix get implement improv index issu js json lib make
	md mjs need new now py remov set sourc src support task test try ts tsx txt updat us work write`);

const maxWordLength = 60;

/** A run of Chinese, Japanese or Korean. It is captured, so that `split` keeps it. */
const unspacedRun = /([\u3040-\u30FF\u3400-\u9FFF\uAC00-\uD7AF\uF900-\uFAFF]+)/u;
const ideograph = /[\u3400-\u9FFF]/u;
const onlyDigitsOrHiragana = /^(?:\d+|[\u3040-\u309F]+)$/u;
const onlyAscii = /^[\t-~]*$/u;
const combiningAccents = /[\u0300-\u036F]/gu;

/** An underscore, the step from lower to upper case, or the end of an acronym. */
const identifierBoundary = /_+|(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/u;

/** These scripts put no space between words, so each pair of characters is a term, and each ideograph too. */
function termsOfUnspacedRun(run: string): string[] {
	const characters = [...run];
	if (characters.length === 1) {
		return characters;
	}

	const pairs = characters.slice(1).map((character, indexBefore) => `${characters[indexBefore]}${character}`);
	return [...pairs, ...characters.filter(character => ideograph.test(character))];
}

const knownStems = new Map<string, string>();

function stemOf(word: string): string {
	let stem = knownStems.get(word);
	if (stem === undefined) {
		stem = /^[a-z]+$/u.test(word) ? stemmer(word) : word;
		knownStems.set(word, stem);
	}

	return stem;
}

const isWorthIndexing = (word: string) => word.length > 1 && word.length <= maxWordLength && !stopWords.has(word);

/** `parseJWTToken` is found by its three parts, and whole. */
function termsOfWord(word: string): string[] {
	const parts = word.split(identifierBoundary).filter(Boolean).map(part => part.toLowerCase());
	const forms = parts.length > 1 ? [...parts, parts.join('')] : parts;
	return forms.filter(form => isWorthIndexing(form)).map(form => stemOf(form));
}

function termsOfWordInAnyScript(word: string): string[] {
	// `split` puts the runs that it captures at the odd indexes.
	const pieces = word.split(unspacedRun);
	return pieces.flatMap((piece, index) => index % 2 === 1 ? termsOfUnspacedRun(piece) : termsOfWord(piece));
}

const withoutAccents = (text: string) => text.normalize('NFKD').replaceAll(combiningAccents, '').normalize('NFC');

/** In order, with repeats. */
export function termsOf(text: string): string[] {
	// Unicode classes take long to compile, and most text needs none.
	if (onlyAscii.test(text)) {
		return text.match(/\w+/gu)?.flatMap(word => termsOfWord(word)) ?? [];
	}

	const words = withoutAccents(text).match(/[\p{L}\p{N}\p{M}_]+/gu) ?? [];
	return words.flatMap(word => termsOfWordInAnyScript(word));
}

/** Whether sharing this term says that two texts are about the same thing. Hiragana alone is mostly grammar. */
export function isTopical(term: string): boolean {
	return term.length > 1 && !commonStems.has(term) && !onlyDigitsOrHiragana.test(term);
}

const pathPattern = new RegExp([
	// Not in the middle of a longer path, a URL or a variable.
	String.raw`(?<![\w./:@~$-])`,
	// Folders, perhaps after `./`.
	String.raw`(?:\./)?(?:[\w.@-]{1,100}/){0,20}`,
	// A name, and an extension that starts with a letter.
	String.raw`[\w@-][\w.@-]{0,100}\.[a-z]\w{0,9}`,
	// Nothing more of a path follows.
	String.raw`(?![\w/-])`,
].join(''), 'giu');

/** What looks like the path of a file, in prose. */
export function pathsIn(text: string): string[] {
	const paths = new Set(text.match(pathPattern));
	return [...paths].map(file => file.replace(/^\.\//u, ''));
}
