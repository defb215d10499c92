// Agents that the user describes in the `adapters` key.
import * as v from 'valibot';
import {mapping, text, texts} from './shapes.js';

const isName = (name: string) => /^\w[\w+.-]{0,39}$/u.test(name);
const nameMessage = 'must be a name of up to 40 letters, digits and . _ + -';

const placeholders = ['{prompt}', '{contextFile}', '{transcriptFile}', '{conversation}', '{flags}'];

const isWellPlaced = (word: string) => placeholders.includes(word) || (!/^\{\w+\}$/u.test(word) && !placeholders.some(placeholder => word.includes(placeholder)));

const template = v.pipe(
	// Unquoted, YAML reads `{prompt}` as a set of keys.
	v.array(v.pipe(v.string('must be text; put it in quotes'), text), 'must be a list: the program, then each argument'),
	v.checkItems(word => isWellPlaced(word), `must be plain text, or exactly one of ${placeholders.join(' ')}`),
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

export const adapters = mapping(v.record(
	v.pipe(v.string(), v.check(name => isName(name), nameMessage), v.notValue('shell', 'is reserved for commands that are no agent')),
	adapter,
));

export type CustomAdapter = v.InferOutput<typeof adapter>;
