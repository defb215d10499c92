// Reads fields of parsed JSON of unknown shape. They are read one by one, not by schema, so that a field that changes
// shape in an agent's new release loses only itself.

const isObject = (value: unknown): value is Record<string, unknown> =>
	typeof value === 'object' && value !== null && !Array.isArray(value);

export function valueAt(value: unknown, ...keys: string[]): unknown {
	for (const key of keys) {
		value = isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
	}

	return value;
}

/** Empty text is absent. */
export function textAt(value: unknown, ...keys: string[]): string | undefined {
	const found = valueAt(value, ...keys);
	return typeof found === 'string' && found !== '' ? found : undefined;
}

/** Like `textAt`, but empty text is text. */
export function contentAt(value: unknown, ...keys: string[]): string | undefined {
	const found = valueAt(value, ...keys);
	return typeof found === 'string' ? found : undefined;
}

export function amountAt(value: unknown, ...keys: string[]): number | undefined {
	const found = valueAt(value, ...keys);
	return typeof found === 'number' && found >= 0 ? found : undefined;
}

export function countAt(value: unknown, ...keys: string[]): number | undefined {
	const found = valueAt(value, ...keys);
	return typeof found === 'number' && Number.isSafeInteger(found) && found >= 0 ? found : undefined;
}

export function listAt(value: unknown, ...keys: string[]): unknown[] {
	const found = valueAt(value, ...keys);
	return Array.isArray(found) ? found : [];
}

export const textsAt = (value: unknown, ...keys: string[]) =>
	listAt(value, ...keys).filter(item => typeof item === 'string');

export function fieldsAt(value: unknown, ...keys: string[]): Array<[string, unknown]> {
	const found = valueAt(value, ...keys);
	return isObject(found) ? Object.entries(found) : [];
}

/** The text of a message's content, which is a string or a list of parts. */
export function textParts(content: unknown): string[] {
	const parts = Array.isArray(content) ? content.map(part => textAt(part, 'text')) : [textAt(content)];
	return parts.filter(text => text !== undefined);
}
