// Reads an agent's command line well enough to find its prompt and to carry its options over. The agent judges it.
import type {Reading} from './adapter.js';

/** Options by what they take, apart by spaces. `--model|-m` is one option, which goes by its first spelling. */
export type Grammar = {one: string; optional?: string; many?: string; none?: string};

/** An option with its values, an operand, or the `--` that ends options. `words` is how it was typed. */
export type Argument = {option?: string; value?: string; words: string[]};

type Known = Map<string, {option: string; takes: keyof Grammar}>;

export const wordsIn = (text = '') => text.split(/\s+/u).filter(Boolean);

export const valueFlagsOf = ({one, optional, many}: Grammar) => [one, optional, many].flatMap(list => wordsIn(list)).flatMap(option => option.split('|'));

function optionsOf(grammar: Grammar): Known {
	const known: Known = new Map();
	for (const takes of ['one', 'optional', 'many', 'none'] as const) {
		for (const spellings of wordsIn(grammar[takes]).map(option => option.split('|'))) {
			for (const spelling of spellings) {
				known.set(spelling, {option: spellings[0]!, takes});
			}
		}
	}

	return known;
}

const isOption = (word: string) => word.length > 1 && word.startsWith('-');

/** Takes the option that `word` begins, and its values from `rest`. */
function takeOption(known: Known, word: string, rest: string[]): Argument {
	const isLong = word.startsWith('--');
	const spelling = isLong ? word.split('=', 1)[0]! : word.slice(0, 2);
	const attached = word.slice(spelling.length);
	const {option, takes} = known.get(spelling) ?? {option: isLong ? spelling : word, takes: undefined};
	if (!isLong && takes === 'none' && /^[a-z]/iu.test(attached)) {
		rest.unshift(`-${attached}`);
		return {option, words: [spelling]};
	}

	if (attached !== '' || takes === undefined || takes === 'none') {
		return {option, value: attached === '' ? undefined : attached.replace(/^=/u, ''), words: [word]};
	}

	const values = takes === 'optional' && isOption(rest[0] ?? '') ? [] : rest.splice(0, 1);
	if (takes === 'many') {
		const next = rest.findIndex(word => isOption(word));
		values.push(...rest.splice(0, next === -1 ? rest.length : next));
	}

	return {option, value: values[0], words: [word, ...values]};
}

export function parseArguments(grammar: Grammar, words: readonly string[]): Argument[] {
	const known = optionsOf(grammar);
	const rest = [...words];
	const parsed: Argument[] = [];
	for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
		if (word === '--') {
			return [...parsed, {option: '--', words: [word]}, ...rest.map(value => ({value, words: [value]}))];
		}

		parsed.push(isOption(word) ? takeOption(known, word, rest) : {value: word, words: [word]});
	}

	return parsed;
}

export const spell = (parsed: readonly Argument[]) => parsed.flatMap(({words}) => words);

/** The last use of any of these options. */
export const findOption = (parsed: readonly Argument[], ...options: string[]) => parsed.findLast(({option}) => option !== undefined && options.includes(option));

export const operandsOf = (parsed: readonly Argument[]) => parsed.filter(({option}) => option === undefined).map(({value}) => value!);

export const without = (parsed: readonly Argument[], options: string) => parsed.filter(({option}) => !wordsIn(options).includes(option ?? ''));

/** The earlier options, then the new. A new one replaces its namesake, unless it is one of those that `addUp`. */
export function carryOver(previous: readonly Argument[], flags: readonly Argument[], addUp = ''): Argument[] {
	const isReplaced = (option: string) => !wordsIn(addUp).includes(option) && findOption(flags, option) !== undefined;
	return [...previous.filter(({option}) => option !== undefined && option !== '--' && !isReplaced(option)), ...flags];
}

/** A value that begins with a dash would be taken for the next option. */
export const withValue = (option: string, value: string) => value.startsWith('-') ? [`${option}=${value}`] : [option, value];

/** Leaves out what the command line does not say. */
export const reading = ({prompt, model, continues}: Reading): Reading =>
	({...(prompt?.trim() && {prompt}), ...(model?.trim() && {model}), ...(continues !== undefined && {continues})});
