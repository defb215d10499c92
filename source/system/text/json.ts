import * as v from 'valibot';

/** The value that `text` holds, or nothing if it is absent, not JSON, or of another shape. */
export function parseJson<Schema extends v.GenericSchema>(
	schema: Schema,
	text: string | undefined,
): v.InferOutput<Schema> | undefined {
	try {
		return text === undefined ? undefined : v.parse(schema, JSON.parse(text));
	} catch {
		return undefined;
	}
}
