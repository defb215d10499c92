// From text to the terms that it is found by.
import {stemmer} from 'stemmer';

const wordSet = (text: string) => new Set(text.split(/\s+/u));

const stopWords = wordSet(`a about after all also an and any are as at be been but by can could did do does for from had has have how i if in into is it
	its just me my no not of on only or our out please should so some than that the their them then there these they this to up us was we were what when
	where which while who why will with would you your`);

/** Stems that every other task has. They help to rank, but do not make two tasks related. */
const commonStems = wordSet(`add ad bug chang code creat file fix get implement improv index issu js json lib make md mjs need new now py remov set sourc src
	support task test try ts tsx txt updat us work write`);

/** Chinese, Japanese and Korean. */
const unspaced = /([\u3040-\u30FF\u3400-\u9FFF\uAC00-\uD7AF\uF900-\uFAFF]+)/u;

/** These scripts put no space between words, so each pair of characters is a term, and each ideograph too. */
function pairsOf(run: string): string[] {
	const characters = [...run];
	const pairs = characters.slice(1).map((character, index) => characters[index]! + character);
	return [...pairs, ...characters.filter(character => characters.length === 1 || /[\u3400-\u9FFF]/u.test(character))];
}

const stems = new Map<string, string>();

function stemOf(word: string): string {
	if (!stems.has(word)) {
		stems.set(word, /^[a-z]+$/u.test(word) ? stemmer(word) : word);
	}

	return stems.get(word)!;
}

/** `parseJWTToken` is found by its three parts, and whole. */
function formsOf(word: string): string[] {
	const parts = word.split(/_+|(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/u).filter(Boolean).map(part => part.toLowerCase());
	return [...parts, ...(parts.length > 1 ? [parts.join('')] : [])].filter(form => form.length > 1 && form.length <= 60 && !stopWords.has(form)).map(form => stemOf(form));
}

/** In order, with repeats. */
export function termsOf(text: string): string[] {
	// Unicode classes take long to compile, and most text needs none.
	if (/^[\t-~]*$/u.test(text)) {
		return text.match(/\w+/gu)?.flatMap(word => formsOf(word)) ?? [];
	}

	const words = text.normalize('NFKD').replaceAll(/[\u0300-\u036F]/gu, '').normalize('NFC').match(/[\p{L}\p{N}\p{M}_]+/gu) ?? [];
	return words.flatMap(word => word.split(unspaced).flatMap((run, index) => index % 2 === 0 ? formsOf(run) : pairsOf(run)));
}

/** Whether sharing this term says that two texts are about the same thing. Hiragana alone is mostly grammar. */
export const isTopical = (term: string) => term.length > 1 && !commonStems.has(term) && !/^(?:\d+|[\u3040-\u309F]+)$/u.test(term);

/** What looks like the path of a file, in prose. */
export const pathsIn = (text: string) => [...new Set(text.match(/(?<![\w./:@~$-])(?:\.\/)?(?:[\w.@-]{1,100}\/){0,20}[\w@-][\w.@-]{0,100}\.[a-z]\w{0,9}(?![\w/-])/giu))].map(file => file.replace(/^\.\//u, ''));
