import process from 'node:process';
import meow, {type AnyFlag} from 'meow';
import {
	commonFlags, type Command, type Flag, type Flags, type FlagValues,
} from '../commands/command.js';
import {usageFailure} from '../system/failure.js';
import {oneLine} from '../system/text/printable.js';
import {respell} from './spelling.js';

export type ParsedArguments = {flags: FlagValues<Flags>; operands: string[]; rest: string[]};

const camelCase = (name: string) => name.replaceAll(/-(.)/gu, (_, letter: string) => letter.toUpperCase());

/** Meow refuses a flag that is given twice unless it may repeat, so every value is collected. */
const meowFlag = ({value}: Flag): AnyFlag => value ? {type: 'string', isMultiple: true} : {type: 'boolean'};

/** Of a flag that does not repeat, the last value counts. */
function valueOf({value, repeats}: Flag, parsed: unknown): FlagValues<Flags>[string] {
	if (!value) {
		return parsed === true;
	}

	const values = Array.isArray(parsed) ? parsed.map(String) : [];
	return repeats ? values : values.at(-1);
}

/** Meow sets the process's title, which would wipe our command line from `ps` and `pkill -f`. */
function keepProcessTitle(): void {
	const {title} = process;
	Object.defineProperty(process, 'title', {
		configurable: true,
		get: () => title,
		set() {
			// The new title is dropped.
		},
	});
}

function parseWithMeow(flags: Flags, argv: string[]): Omit<ParsedArguments, 'rest'> {
	const declared = Object.entries(flags);
	keepProcessTitle();
	const parsed = meow({
		importMeta: import.meta,
		// Otherwise it searches the disk for a package.json. Help and the version are ours to print.
		pkg: {},
		autoHelp: false,
		autoVersion: false,
		argv,
		flags: Object.fromEntries(declared.map(([name, flag]) => [camelCase(name), meowFlag(flag)])),
	});
	return {
		flags: Object.fromEntries(declared.map(([name, flag]) => [name, valueOf(flag, parsed.flags[camelCase(name)])])),
		operands: parsed.input,
	};
}

function checkOperandCount(name: string, command: Command, operands: readonly string[]): void {
	const {least = 0, most = 0} = command.operands ?? {};
	const usage = `git ait ${name} ${command.usage}`.trim();
	if (operands.length < least) {
		throw usageFailure(`Something is missing; usage: ${usage}`);
	}

	const unexpected = operands[most];
	if (unexpected !== undefined) {
		throw usageFailure(`Unexpected "${oneLine(unexpected)}"; usage: ${usage}`);
	}
}

/** Reads the words after a command's name, or says what is wrong with them. */
export function parseArguments(name: string, command: Command, words: readonly string[]): ParsedArguments {
	const declared: Flags = {...command.flags, ...commonFlags};
	const {argv, rest} = respell({...command, commandName: name, flags: declared}, words);
	const {flags, operands} = parseWithMeow(declared, argv);
	if (!flags.help) {
		checkOperandCount(name, command, operands);
	}

	return {flags, operands, rest};
}
