// Meow accepts any flag, and guesses at odd spellings: `--json false`, `--no-anything`, a value with a leading dash.
// So the words are first checked against the command's flags, and written the one way that meow cannot misread.
import type {Command, Flag, Flags} from '../commands/command.js';
import {usageFailure} from '../system/failure.js';
import {nearest} from '../system/text/nearest.js';
import {oneLine} from '../system/text/printable.js';

/** A flag as it was typed. `attached` is the value in `--intent=x` or `-mx`. */
type TypedFlag = {spelling: string; name: string; attached?: string};

export type Grammar = Pick<Command, 'operands' | 'rest'> & {commandName: string; flags: Flags};

const flagNamed = (flags: Flags, name: string): Flag | undefined =>
	Object.hasOwn(flags, name) ? flags[name] : undefined;

function readLongFlag(word: string): TypedFlag {
	const equals = word.indexOf('=', '--x'.length);
	const spelling = equals === -1 ? word : word.slice(0, equals);
	return {spelling, name: spelling.slice('--'.length), attached: equals === -1 ? undefined : word.slice(equals + 1)};
}

/** Letters can share a dash, as in `-dm`. The first that takes a value takes the rest of the word for it. */
function readShortFlags(flags: Flags, letters: string): TypedFlag[] {
	const letter = letters.slice(0, 1);
	const others = letters.slice(1);
	const name = Object.keys(flags).find(key => flags[key]?.short === letter) ?? letter;
	const typed = {spelling: `-${letter}`, name};
	if (others === '') {
		return [typed];
	}

	return flagNamed(flags, name)?.value ? [{...typed, attached: others}] : [typed, ...readShortFlags(flags, others)];
}

function requireKnown({commandName, flags}: Grammar, {spelling, name}: TypedFlag): Flag {
	const flag = flagNamed(flags, name);
	if (!flag) {
		const guess = nearest(name, Object.keys(flags));
		const advice = guess ? `did you mean --${guess}?` : `see git ait ${commandName} -h.`;
		throw usageFailure(`Unknown flag ${oneLine(spelling)}; ${advice}`);
	}

	return flag;
}

/** A value may start with a dash, but `--` or another of our flags means that it was left out. */
function takeValue(flags: Flags, unread: string[]): string | undefined {
	const next = unread.shift();
	const isOurs = next?.startsWith('--') && (next === '--' || flagNamed(flags, next.slice('--'.length)));
	return isOurs ? undefined : next;
}

/** The words that meow gets for one flag. Its value is taken from `unread`, unless it was attached. */
function respellFlag(grammar: Grammar, typed: TypedFlag, unread: string[]): string[] {
	const {spelling, name, attached} = typed;
	const flag = requireKnown(grammar, typed);
	if (!flag.value) {
		if (attached !== undefined) {
			throw usageFailure(`${spelling} takes no value.`);
		}

		// Without `=true`, meow reads `--no-context` as the opposite of a flag `--context`.
		return [`--${name}=true`];
	}

	const value = attached ?? flag.implied ?? takeValue(grammar.flags, unread);
	if (value === undefined) {
		throw usageFailure(`${spelling} needs a value, as in --${name} ${flag.value}.`);
	}

	// Meow takes a separate word that starts with a dash for a flag, and strips the quotes from a joined one.
	return value.startsWith('-') ? [`--${name}=${value}`] : [`--${name}`, value];
}

/** Splits the words into what meow should parse and the `rest`, which belongs to another program. */
export function respell(grammar: Grammar, words: readonly string[]): {argv: string[]; rest: string[]} {
	const unread = [...words];
	const flagWords: string[] = [];
	const operands: string[] = [];
	for (let word = unread.shift(); word !== undefined && word !== '--'; word = unread.shift()) {
		if (word.startsWith('-') && word !== '-') {
			const typed = word.startsWith('--') ? [readLongFlag(word)] : readShortFlags(grammar.flags, word.slice(1));
			flagWords.push(...typed.flatMap(flag => respellFlag(grammar, flag, unread)));
		} else if (grammar.rest === 'command' && operands.length === (grammar.operands?.most ?? 0)) {
			unread.unshift(word);
			break;
		} else {
			operands.push(word);
		}
	}

	return grammar.rest
		? {argv: [...flagWords, '--', ...operands], rest: unread}
		: {argv: [...flagWords, '--', ...operands, ...unread], rest: []};
}
