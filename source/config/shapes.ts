// The kinds of value that settings are made of.
import * as v from 'valibot';

export const withoutNul = v.excludes<string, '\0', string>('\0', 'must not hold a NUL character');

const backspaceMessage = String.raw`has \b, which is a backspace between double quotes; write \\b`;

export const text = v.pipe(
	v.string('must be text; put it in quotes'),
	v.regex(/\S/u, 'must not be empty'),
	withoutNul,
	v.excludes('\b', backspaceMessage),
);

/** One text or a list of them, as a list. */
export const texts = v.pipe(
	v.union([text, v.array(text)], 'must be text or a list of texts; put each text in quotes'),
	v.transform(value => [value].flat()),
);

export const isMapping = (value: unknown): value is Record<string, unknown> =>
	typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);

/** Valibot's own object schemas would accept a list. */
export const mapping = <Schema extends v.GenericSchema>(schema: Schema) => v.pipe(
	v.unknown(),
	v.check(value => isMapping(value), 'must be a set of keys and values'),
	schema as v.GenericSchema<unknown, v.InferOutput<Schema>>,
);
