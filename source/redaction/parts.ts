import type {Span} from './spans.js';

/** No name at the end of one part is taken to belong to a value at the start of the next. */
const separator = '\n\0\n';

/** The parts that hold a secret, or some of one. Starting a scan is slow, so one scan serves them all. */
export async function findPartsWithSecrets<Part extends {text: string}>(
	parts: readonly Part[],
	find: (text: string) => Promise<Span[]>,
): Promise<Part[]> {
	const spans = parts.length === 0 ? [] : await find(parts.map(({text}) => text).join(separator));
	const found: Part[] = [];
	let partStart = 0;
	let spanIndex = 0;
	for (const part of parts) {
		// The spans are in order, so those that end before this part are of no use to any later one.
		while ((spans[spanIndex]?.[1] ?? Infinity) <= partStart) {
			spanIndex++;
		}

		const [secretStart = Infinity] = spans[spanIndex] ?? [];
		if (secretStart < partStart + part.text.length) {
			found.push(part);
		}

		partStart += part.text.length + separator.length;
	}

	return found;
}
