import type {Format, Output} from '../report/output.js';

export type Flag = {
	description: string;
	/** What the help calls its value. A flag without one is a switch. */
	value?: string;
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

export type Invocation<Declared extends Flags> = {
	flags: FlagValues<Declared>;
	operands: string[];
	/** What follows `--`. */
	rest: string[];
	output: Output;
};

/** A command's help and its work. `-h` and the man page are made from the same text. */
export type Command<Declared extends Flags = Flags> = {
	summary: string;
	/** What follows the command's name. */
	usage: string;
	/** Wrap it freely: lines are joined, and an empty line ends a paragraph. */
	description?: string;
	flags: Declared;
	/** The least and most operands. */
	operands?: [number, number];
	/** `words` follow `--`. A `command` may also start without it. */
	rest?: 'words' | 'command';
	/** Further names that `--format` takes, each with the form it is printed in. The first is the default. */
	formats?: Record<string, Format>;
	examples: string[];
	/** Resolves with the exit status. */
	run(invocation: Invocation<Declared>): Promise<number>;
};

/** Types a command's flag values from their declaration. The parser builds the values from that same declaration. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
export const defineCommand = <const Declared extends Flags>(command: Command<Declared>) => command as unknown as Command;

export const commonFlags = {
	json: {description: 'Print JSON'},
	format: {value: 'FORMAT', description: 'Print text, json, or jsonl (one object a line)'},
	help: {short: 'h', description: 'Show this help'},
} satisfies Flags;
