import assert from 'node:assert/strict';
import process from 'node:process';
import {parseArgs} from 'node:util';
import test from 'ava';
import fc from 'fast-check';
import {parseArguments} from '../../source/cli/arguments.js';
import {catalogue, loadCommand} from '../../source/commands/catalogue.js';
import {commonFlags, unsetFlags} from '../../source/commands/command.js';

const command = {usage: '', rest: 'command', flags: {intent: {value: 'T', short: 'm'}, check: {value: 'C', repeats: true}, dirty: {short: 'd'}}};
const word = fc.oneof(fc.string(), fc.constantFrom('--', '-', '-m', '-dm', '-dh', '--intent', '--json', '--check=', '--__proto__', '--toString', '--=', 'x'));

test('values and the command reach it untouched, whatever they look like', t => {
	fc.assert(fc.property(word, fc.array(word), fc.array(word), fc.constantFrom(['--'], ['agent']), (...[intent, checks, rest, start]) => {
		const parsed = parseArguments('run', command, ['-dm', 'replaced', `--intent=${intent}`, ...checks.map(check => `--check=${check}`), ...start, ...rest]);
		t.deepEqual([parsed.flags.intent, parsed.flags.check, parsed.flags.dirty, parsed.flags.json], [intent, checks, true, false]);
		t.deepEqual(parsed.rest, [...start.filter(first => first !== '--'), ...rest]);
	}), {seed: 1, numRuns: 500});
});

test('any arguments are either parsed or refused as wrong usage, in one line', t => {
	t.notThrows(() => fc.assert(fc.property(fc.array(word), words => {
		try {
			const {rest} = parseArguments('run', command, words);
			return rest.every((value, index) => value === words.at(index - rest.length));
		} catch (error) {
			return error.exitCode === 2 && !error.message.includes('\n');
		}
	}), {seed: 1, numRuns: 2000}));
});

test('spellings that meow alone would misread', async t => {
	const run = await loadCommand('run');
	const parse = (...words) => parseArguments('run', run, words);
	for (const value of ['-x y', '"quoted"', '\'quoted\'', '007', '1e3', '', 'true', '-1', 'a=b', '--other']) {
		t.is(parse('--intent', value).flags.intent, value);
		t.is(parse(`--intent=${value}`).flags.intent, value);
	}

	t.like(parse('--no-context', '--json', 'false', '--dirty'), {flags: {'no-context': true, json: true, dirty: false}, rest: ['false', '--dirty']});
	t.like(parse('-m', 'a', '-mb', '--check', 'c', '--check', 'c').flags, {intent: 'b', check: ['c', 'c']});
	t.deepEqual(parseArguments('why', await loadCommand('why'), ['007']).operands, ['007']);
	for (const flag of ['--noContext', '--no-detach', '--context', '--intent.x']) {
		t.throws(() => parse(flag), {message: /^Unknown flag/u});
	}
});

test('parsing leaves the name of the process alone', t => {
	const {title} = process;
	parseArguments('run', command, []);
	t.is(process.title, title);
});

/** The first release read the command line with Node's `parseArgs`, by these rules. Nothing is returned for wrong usage. */
function parseAsReleased(definition, words) {
	const flags = {...definition.flags, ...commonFlags};
	const {least = 0, most = 0} = definition.operands ?? {};
	const options = Object.fromEntries(Object.entries(flags).map(([name, {value, short}]) => [name, {type: value ? 'string' : 'boolean', ...(short && {short})}]));
	const {tokens} = parseArgs({
		args: words, options, strict: false, tokens: true,
	});
	const parsed = {flags: unsetFlags(flags), operands: [], rest: []};
	for (const token of tokens) {
		const startsCommand = token.kind === 'positional' && definition.rest === 'command' && parsed.operands.length === most;
		if (startsCommand || (token.kind === 'option-terminator' && definition.rest)) {
			parsed.rest = words.slice(token.index + (startsCommand ? 0 : 1));
			break;
		}

		if (token.kind === 'positional') {
			parsed.operands.push(token.value);
		} else if (token.kind === 'option') {
			if (!isValidFlag(flags, token)) {
				return undefined;
			}

			parsed.flags[token.name] = flags[token.name].repeats ? [...parsed.flags[token.name], token.value] : token.value ?? true;
		}
	}

	return parsed.flags.help || (parsed.operands.length >= least && parsed.operands.length <= most) ? parsed : undefined;
}

function isValidFlag(flags, {name, value, inlineValue}) {
	const isAnotherFlag = !inlineValue && (value === '--' || Object.keys(flags).some(other => value === `--${other}`));
	return Object.hasOwn(flags, name) && (flags[name].value ? value !== undefined && !isAnotherFlag : value === undefined);
}

const oddValue = fc.oneof(fc.string(), fc.constantFrom('-x y', '"a"', '\'a\'', '007', '0x10', '1.0', '-1', '', ' ', 'true', 'false', '-', '--', '=', 'a=b', '-a\nb', '__proto__'));

function commandLines(definition) {
	const spellings = Object.entries({...definition.flags, ...commonFlags}).flatMap(([name, {value, short}]) => {
		const names = fc.constantFrom(`--${name}`, ...(short ? [`-${short}`, `-h${short}`] : []));
		return value
			? [fc.tuple(names, oddValue), fc.tuple(names, fc.constantFrom('=', ''), oddValue).map(parts => [parts.join('')])]
			: [fc.tuple(names)];
	});
	return fc.array(fc.oneof(...spellings, fc.tuple(oddValue), fc.tuple(oddValue)), {maxLength: 5}).map(parts => parts.flat());
}

test('every command reads any words as the first release did', async t => {
	for (const name of Object.values(catalogue).flatMap(group => Object.keys(group))) {
		const command = await loadCommand(name);
		// The first release had no flag whose value may be left out.
		const definition = {...command, flags: Object.fromEntries(Object.entries(command.flags).filter(([, {implied}]) => !implied))};
		let accepted = 0;
		fc.assert(fc.property(commandLines(definition), words => {
			const expected = parseAsReleased(definition, words);
			if (expected) {
				accepted++;
				assert.deepEqual(parseArguments(name, definition, words), expected);
			} else {
				assert.throws(() => parseArguments(name, definition, words), {exitCode: 2});
			}
		}), {seed: 1, numRuns: 150});
		t.true(accepted > 20, name);
	}
});
