// Agents write some messages more than once, under the same id.

/** Tells whether an id is met for the first time, and remembers it. */
export type IsNew = (id: string | undefined) => boolean;

const maxIdLength = 256;
const maxRecentIds = 50_000;

/** Repeats lie close together, so old ids are forgotten to bound memory. */
export function trackSeenIds(): IsNew {
	let recent = new Set<string>();
	let older = new Set<string>();
	return id => {
		if (id === undefined || id.length > maxIdLength) {
			return true;
		}

		const isNew = !recent.has(id) && !older.has(id);
		recent.add(id);
		if (recent.size >= maxRecentIds) {
			older = recent;
			recent = new Set();
		}

		return isNew;
	};
}
