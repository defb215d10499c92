import * as v from 'valibot';

const text = v.pipe(v.string('must be text'), v.regex(/\S/u, 'must not be empty'), v.excludes('\0', 'must not hold a NUL character'));

/** One text or a list of them, as a list. */
const texts = v.pipe(v.union([text, v.array(text)], 'must be text or a list of texts'), v.transform(value => [value].flat()));

const units: Record<string, number> = {k: 1024, m: 1024 ** 2, g: 1024 ** 3};
const sizeMessage = 'must be a size such as "25 MB", or a number of bytes';

const size = v.pipe(
	v.union([v.number(), v.string()], sizeMessage),
	v.transform(value => /^(\d+(?:\.\d+)?) ?(?:([kmg])i?)?b?$/iu.exec(String(value))),
	v.transform(match => match ? Number(match[1]) * (units[match[2]?.toLowerCase() ?? ''] ?? 1) : 0),
	v.minValue(1, sizeMessage),
);

// Valibot takes a list for an object.
const mapping = <Schema extends v.GenericSchema>(schema: Schema) =>
	v.pipe(v.unknown(), v.check(value => typeof value === 'object' && value !== null && !Array.isArray(value), 'must be a set of keys and values'), schema as v.GenericSchema<unknown, v.InferOutput<Schema>>);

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
	check: v.nullish(texts),
	redact: v.nullish(patterns),
	storePrompts: v.nullish(v.boolean('must be true or false')),
	workspace: v.nullish(mapping(v.strictObject(workspaceKeys))),
};

export const fileSchema = mapping(v.strictObject(topKeys));

/** The settings in one file. An empty key counts as absent. */
export type FileSettings = v.InferOutput<typeof fileSchema>;
