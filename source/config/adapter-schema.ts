// Agents that the user describes in the `adapters` key.
import * as v from 'valibot';
import {mapping, text, texts} from './shapes.js';

const isName = (name: string) => /^\w[\w+.-]{0,39}$/u.test(name);
const nameMessage = 'must be a name of up to 40 letters, digits and . _ + -';

const placeholders = ['{prompt}', '{contextFile}', '{transcriptFile}', '{conversation}', '{flags}'];

/** A placeholder must be a whole argument, and a word that only looks like one is most likely a typo. */
function isValidArgument(word: string): boolean {
	if (placeholders.includes(word)) {
		return true;
	}

	return !/^\{\w+\}$/u.test(word) && !placeholders.some(placeholder => word.includes(placeholder));
}

// Unquoted, YAML reads `{prompt}` as a set of keys.
const argument = v.pipe(v.string('must be text; put it in quotes'), text);

const template = v.pipe(
	v.array(argument, 'must be a list: the program, then each argument'),
	v.checkItems(word => isValidArgument(word), `must be plain text, or exactly one of ${placeholders.join(' ')}`),
	v.check(([program = '-']) => !/^[-{]/u.test(program), 'must start with a program'),
	v.check(words => words.includes('{prompt}'), 'must have "{prompt}" as one of its arguments'),
);

export const passThroughKeys = {flags: v.nullish(texts), subcommands: v.nullish(texts), valueFlags: v.nullish(texts)};

export const adapterKeys = {
	commands: v.nullish(v.pipe(texts, v.checkItems(name => isName(name), nameMessage))),
	headless: template,
	resume: v.nullish(template),
	passThrough: v.nullish(mapping(v.strictObject(passThroughKeys))),
};

const adapter = mapping(v.strictObject(adapterKeys));

const adapterName = v.pipe(
	v.string(),
	v.check(name => isName(name), nameMessage),
	v.notValue('shell', 'is reserved for commands that are no agent'),
);

export const adapters = mapping(v.record(adapterName, adapter));

export type CustomAdapter = v.InferOutput<typeof adapter>;
