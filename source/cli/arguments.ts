import {parseArgs} from 'node:util';
import {commonFlags, type Command, type Flags} from '../commands/command.js';
import {usageFailure} from '../system/failure.js';
import {nearest} from '../system/text/nearest.js';
import {oneLine} from '../system/text/printable.js';

export type ParsedArguments = {flags: Record<string, string | string[] | boolean | undefined>; operands: string[]; rest: string[]};

function tokenize(flags: Flags, arguments_: string[]) {
	const options = Object.fromEntries(Object.entries(flags).map(([name, {value, short}]) =>
		[name, {type: value ? 'string' as const : 'boolean' as const, ...(short && {short})}]));
	return parseArgs({
		args: arguments_, options, strict: false, tokens: true,
	}).tokens;
}

type OptionToken = Extract<ReturnType<typeof tokenize>[number], {kind: 'option'}>;

function readFlag(name: string, flags: Flags, token: OptionToken, parsed: ParsedArguments): void {
	const flag = Object.hasOwn(flags, token.name) ? flags[token.name] : undefined;
	if (!flag) {
		const guess = nearest(token.name, Object.keys(flags));
		throw usageFailure(`Unknown flag ${oneLine(token.rawName)}; ${guess ? `did you mean --${guess}?` : `see git ait ${name} -h.`}`);
	}

	if (!flag.value && token.value !== undefined) {
		throw usageFailure(`${token.rawName} takes no value.`);
	}

	// A value may start with a dash, but `--` or another of our flags means that it was left out.
	const isAnotherFlag = !token.inlineValue && (token.value === '--' || Object.keys(flags).some(other => token.value === `--${other}`));
	if (flag.value && (token.value === undefined || isAnotherFlag)) {
		throw usageFailure(`${token.rawName} needs a value, as in --${token.name} ${flag.value}.`);
	}

	const earlier = parsed.flags[token.name];
	parsed.flags[token.name] = Array.isArray(earlier) ? [...earlier, token.value!] : token.value ?? true;
}

export function parseArguments(name: string, command: Command, arguments_: string[]): ParsedArguments {
	const flags: Flags = {...command.flags, ...commonFlags};
	const {least = 0, most = 0} = command.operands ?? {};
	const unset = Object.entries(flags).map(([key, flag]) => [key, flag.value ? flag.repeats && [] : false] as const);
	const parsed: ParsedArguments = {flags: Object.fromEntries(unset), operands: [], rest: []};

	for (const token of tokenize(flags, arguments_)) {
		const startsCommand = token.kind === 'positional' && command.rest === 'command' && parsed.operands.length === most;
		if (startsCommand || (token.kind === 'option-terminator' && command.rest)) {
			parsed.rest = arguments_.slice(token.index + (startsCommand ? 0 : 1));
			break;
		}

		if (token.kind === 'positional') {
			parsed.operands.push(token.value);
		} else if (token.kind === 'option') {
			readFlag(name, flags, token, parsed);
		}
	}

	if (!parsed.flags.help && (parsed.operands.length < least || parsed.operands.length > most)) {
		const problem = parsed.operands.length < least ? 'Something is missing' : `Unexpected "${oneLine(parsed.operands[most]!)}"`;
		throw usageFailure(`${problem}; usage: ${`git ait ${name} ${command.usage}`.trim()}`);
	}

	return parsed;
}
