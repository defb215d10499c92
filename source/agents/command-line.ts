// Reads an agent's command line well enough to find its prompt and to carry its options over. Whether the command line
// is valid is for the agent to judge.
import type {Reading} from './adapter.js';

/**
An agent's options, grouped by how many values they take, and separated by spaces. `--model|-m` is one option, which
goes by its first spelling. An option that is not listed takes no value.
*/
export type OptionTable = {
	one: string;
	optional?: string;
	many?: string;
	/** Needed only for an option's other spellings, and for short options that can be joined, as in `-cp`. */
	none?: string;
};

/** An option with its values, an operand, or the `--` that ends options. */
export type Argument = {
	/** Absent for an operand. */
	option?: string;
	/** The operand, or the option's first value. */
	value?: string;
	/** How it was typed. */
	words: string[];
};

type KnownOption = {option: string; takes: keyof OptionTable};

/** Linux refuses an argument of 128 KiB. */
export const maxArgumentBytes = 100_000;

export const splitWords = (text = '') => text.split(/\s+/u).filter(Boolean);

/** Every spelling of every option that may be followed by a value. */
export const valueFlagsOf = ({one, optional, many}: OptionTable) =>
	[one, optional, many].flatMap(list => splitWords(list)).flatMap(option => option.split('|'));

function optionsBySpelling(table: OptionTable): Map<string, KnownOption> {
	const known = new Map<string, KnownOption>();
	for (const takes of ['one', 'optional', 'many', 'none'] as const) {
		for (const spellings of splitWords(table[takes])) {
			const option = textBefore(spellings, '|');
			for (const spelling of spellings.split('|')) {
				known.set(spelling, {option, takes});
			}
		}
	}

	return known;
}

/** All of the text, if it does not hold the separator. */
export function textBefore(text: string, separator: string): string {
	const end = text.indexOf(separator);
	return end === -1 ? text : text.slice(0, end);
}

const isOption = (word: string) => word.length > 1 && word.startsWith('-');

/** Removes an option's values from the start of `rest`. */
function takeValues(takes: keyof OptionTable, rest: string[]): string[] {
	const [next] = rest;
	if (next === undefined || (takes === 'optional' && isOption(next))) {
		return [];
	}

	const values = rest.splice(0, 1);
	if (takes === 'many') {
		const nextOption = rest.findIndex(word => isOption(word));
		values.push(...rest.splice(0, nextOption === -1 ? rest.length : nextOption));
	}

	return values;
}

/** Reads the option that `word` begins, and takes its values from `rest`. */
function takeOption(known: Map<string, KnownOption>, word: string, rest: string[]): Argument {
	const isLong = word.startsWith('--');
	const spelling = isLong ? textBefore(word, '=') : word.slice(0, '-x'.length);
	const attached = word.slice(spelling.length);
	const {option, takes} = known.get(spelling) ?? {option: isLong ? spelling : word, takes: undefined};

	// `-cp` is `-c -p`.
	if (!isLong && takes === 'none' && /^[a-z]/iu.test(attached)) {
		rest.unshift(`-${attached}`);
		return {option, words: [spelling]};
	}

	if (attached !== '') {
		return {option, value: attached.replace(/^=/u, ''), words: [word]};
	}

	const values = takes === undefined || takes === 'none' ? [] : takeValues(takes, rest);
	return {option, value: values[0], words: [word, ...values]};
}

const operand = (word: string): Argument => ({value: word, words: [word]});

export function parseArguments(table: OptionTable, words: readonly string[]): Argument[] {
	const known = optionsBySpelling(table);
	const rest = [...words];
	const parsed: Argument[] = [];
	for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
		if (word === '--') {
			return [...parsed, {option: '--', words: [word]}, ...rest.map(word => operand(word))];
		}

		parsed.push(isOption(word) ? takeOption(known, word, rest) : operand(word));
	}

	return parsed;
}

export function programOf([program]: readonly string[]): string {
	if (program === undefined) {
		throw new Error('An agent\'s command is empty.');
	}

	return program;
}

/** Undoes `parseArguments`. */
export const toWords = (parsed: readonly Argument[]) => parsed.flatMap(({words}) => words);

const isOneOf = ({option}: Argument, options: readonly string[]) => option !== undefined && options.includes(option);

/** The last use of any of these options. */
export const findOption = (parsed: readonly Argument[], ...options: string[]) =>
	parsed.findLast(argument => isOneOf(argument, options));

export const hasOption = (parsed: readonly Argument[], ...options: string[]) =>
	findOption(parsed, ...options) !== undefined;

export const onlyOptions = (parsed: readonly Argument[], options: readonly string[]) =>
	parsed.filter(argument => isOneOf(argument, options));

export const withoutOptions = (parsed: readonly Argument[], options: readonly string[]) =>
	parsed.filter(argument => !isOneOf(argument, options));

export const operandsOf = (parsed: readonly Argument[]) => toWords(parsed.filter(({option}) => option === undefined));

/** The words of a command line, with others in place of each use of one option. */
export const replaceOption = (parsed: readonly Argument[], option: string, replacement: readonly string[]) =>
	parsed.flatMap(argument => argument.option === option ? replacement : argument.words);

/** The earlier options, then the added ones. An added option replaces its earlier uses, unless it is `repeatable`. */
export function carryOver(
	earlier: readonly Argument[],
	added: readonly Argument[],
	repeatable: readonly string[],
): Argument[] {
	const isReplaced = (option: string) => !repeatable.includes(option) && hasOption(added, option);
	const kept = earlier.filter(({option}) => option !== undefined && option !== '--' && !isReplaced(option));
	return [...kept, ...added];
}

/** A value that begins with a dash is attached, or it would be taken for the next option. */
export const withValue = (option: string, value: string) =>
	value.startsWith('-') ? [`${option}=${value}`] : [option, value];

/** Leaves out the fields that are unknown or blank. */
export function withoutBlanks({prompt, model, continues}: Reading): Reading {
	const known: Reading = {};
	if (prompt?.trim()) {
		known.prompt = prompt;
	}

	if (model?.trim()) {
		known.model = model;
	}

	if (continues !== undefined) {
		known.continues = continues;
	}

	return known;
}
