import type {Format, Output} from '../report/output.js';

export type Flag = {
	description: string;
	/** What the help calls its value. A flag without one is a switch. */
	value?: string;
	/** Its value when it is given bare. Any other is then joined to it with `=`. */
	implied?: string;
	/** It may be given several times. */
	repeats?: true;
	short?: string;
};

export type Flags = Record<string, Flag>;

export type FlagValues<Declared extends Flags> = {
	[Name in keyof Declared]: Declared[Name] extends {value: string}
		? Declared[Name] extends {repeats: true} ? string[] : string | undefined
		: Flag extends Declared[Name] ? string | string[] | boolean | undefined : boolean;
};

/** The parser refuses too few operands, so the first `Least` are always there. */
type Operands<Least extends number> = Least extends 2
	? [string, string, ...string[]]
	: Least extends 1 ? [string, ...string[]] : string[];

export type Invocation<Declared extends Flags, Least extends number = number> = {
	flags: FlagValues<Declared>;
	operands: Operands<Least>;
	/** What follows `--`. */
	rest: string[];
	/** What `--format` was given, for a command with `formats` that are printed in the same form. */
	formatName?: string;
	output: Output;
};

/** A command's help and its work. `-h` and the man page are made from the same text. */
export type Command<Declared extends Flags = Flags, Least extends number = number> = {
	summary: string;
	/** What follows the command's name. */
	usage: string;
	/** Wrap it freely: lines are joined, and an empty line ends a paragraph. */
	description?: string;
	flags: Declared;
	/** How many words it takes besides flags. None, if left out. */
	operands?: {least: Least; most: number};
	/** `words` follow `--`. A `command` may also start without it. */
	rest?: 'words' | 'command';
	/** Further names that `--format` takes, each with the form it is printed in. The first is the default. */
	formats?: Record<string, Format>;
	examples: string[];
	/** Resolves with the exit status. */
	run(invocation: Invocation<Declared, Least>): Promise<number>;
};

/** Gives `run` the types of the flags and operands that the command declares. */
export function defineCommand<const F extends Flags, Least extends number = 0>(command: Command<F, Least>): Command {
	return command;
}

export const commonFlags = {
	json: {description: 'Print JSON'},
	format: {value: 'FORMAT', description: 'Print text, json, or jsonl (one object a line)'},
	help: {short: 'h', description: 'Show this help'},
} satisfies Flags;

function unsetValue({value, repeats}: Flag) {
	if (value === undefined) {
		return false;
	}

	return repeats ? [] : undefined;
}

/** What a command is given when no flag is typed. */
export const unsetFlags = (flags: Flags): FlagValues<Flags> =>
	Object.fromEntries(Object.entries(flags).map(([name, flag]) => [name, unsetValue(flag)]));
