export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
	const groups = new Map<Key, Item[]>();
	for (const item of items) {
		const key = keyOf(item);
		const group = groups.get(key) ?? [];
		group.push(item);
		groups.set(key, group);
	}

	return groups;
}

/** A list in pieces of at most `size`. */
export const pagesOf = <Item>(items: readonly Item[], size: number) =>
	Array.from({length: Math.ceil(items.length / size)}, (_, page) => items.slice(page * size, (page + 1) * size));

/** Runs `work` on every item, so many at a time. The results keep the order of the items. */
export async function mapConcurrently<Item, Result>(
	items: readonly Item[],
	limit: number,
	work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
	const results: Result[] = [];
	// The workers share one iterator, so each item is taken once.
	const waiting = items.entries();
	const runWorker = async () => {
		for (const [index, item] of waiting) {
			results[index] = await work(item);
		}
	};

	await Promise.all(Array.from({length: limit}, runWorker));
	return results;
}
