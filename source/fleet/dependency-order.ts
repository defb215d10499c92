/** Each item after those that it needs, and otherwise as given. An item in a cycle, or that needs one, is left out. */
export function inDependencyOrder<Item>(items: readonly Item[], needs: (item: Item) => readonly Item[]): Item[] {
	const ordered = new Set<Item>();
	const findNext = () => items.find(item => !ordered.has(item) && needs(item).every(need => ordered.has(need)));
	for (let next = findNext(); next !== undefined; next = findNext()) {
		ordered.add(next);
	}

	return [...ordered];
}

/** One cycle among the items that `inDependencyOrder` left out. Its first item is also its last. */
export function findCycle<Item>(leftOut: readonly Item[], needs: (item: Item) => readonly Item[]): Item[] {
	const trail: Item[] = [];
	let [item] = leftOut;
	while (item !== undefined) {
		if (trail.includes(item)) {
			return [...trail.slice(trail.indexOf(item)), item];
		}

		trail.push(item);
		item = needs(item).find(need => leftOut.includes(need));
	}

	throw new Error('The items that could not be put in order hold no cycle.');
}
