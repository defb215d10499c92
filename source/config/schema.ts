import * as v from 'valibot';
import {adapters} from './adapter-schema.js';
import {mapping, text, texts} from './shapes.js';

const units: Record<string, number> = {k: 1024, m: 1024 ** 2, g: 1024 ** 3};
const sizeMessage = 'must be a size such as "25 MB", or a number of bytes';

const size = v.pipe(
	v.union([v.number(), v.string()], sizeMessage),
	v.transform(value => /^(\d+(?:\.\d+)?)\s?(?:([kmg])i?)?b?$/iu.exec(String(value))),
	v.transform(match => match ? Number(match[1]) * (units[match[2]?.toLowerCase() ?? ''] ?? 1) : 0),
	v.minValue(1, sizeMessage),
);

const variables = v.record(
	v.pipe(v.string(), v.regex(/^[a-z_]\w*$/iu, 'is not a valid name for a variable'), v.check(name => !name.startsWith('AIT_'), 'is reserved, as is every name that starts with AIT_')),
	v.pipe(
		v.union([v.string(), v.number(), v.boolean()], 'must be text or a whole number; put it in quotes'),
		// The parser has already made 3.1 of a version 3.10.
		v.check(value => typeof value !== 'number' || Number.isSafeInteger(value), 'must be text or a whole number; put it in quotes'),
		v.transform(String),
		v.excludes('\0', 'must not hold a NUL character'),
	),
);

/** As the redactor uses it: every match, with `^` and `$` at each line. */
export const secretPattern = (source: string) => new RegExp(source, 'gm'); // eslint-disable-line require-unicode-regexp

function isPattern(source: string): boolean {
	try {
		return !secretPattern(source).test('');
	} catch {
		return false;
	}
}

const patterns = v.pipe(texts, v.checkItems(source => isPattern(source), 'must be a regular expression that matches at least one character'));

export const workspaceKeys = {
	root: v.nullish(text),
	copy: v.nullish(texts),
	keep: v.nullish(texts),
	setup: v.nullish(texts),
	teardown: v.nullish(texts),
	env: v.nullish(mapping(variables)),
	maxFileSize: v.nullish(size),
};

export const topKeys = {
	$schema: v.nullish(v.string('must be text')),
	adapters: v.nullish(adapters),
	check: v.nullish(texts),
	contextBudget: v.nullish(v.pipe(size, v.maxValue(64 * 1024, 'must be at most 64 KB'))),
	redact: v.nullish(patterns),
	storePrompts: v.nullish(v.boolean('must be true or false')),
	workspace: v.nullish(mapping(v.strictObject(workspaceKeys))),
};

export const fileSchema = mapping(v.strictObject(topKeys));

/** The settings in one file. An empty key counts as absent. */
export type FileSettings = v.InferOutput<typeof fileSchema>;
