/** A part of a text, in the form of a regular expression's `indices`. */
export type Span = readonly [start: number, end: number];

/** Where a pattern matches. With the `d` flag, that is where its first group does, if it has one. */
export function * spansOf(text: string, pattern: RegExp): Generator<Span> {
	for (const match of text.matchAll(pattern)) {
		const firstGroup = match.indices?.[1];
		yield firstGroup ?? [match.index, match.index + match[0].length];
	}
}

export function * occurrences(text: string, literals: Iterable<string>): Generator<Span> {
	for (const literal of literals) {
		let start = text.indexOf(literal);
		while (start !== -1) {
			const end = start + literal.length;
			yield [start, end];
			start = text.indexOf(literal, end);
		}
	}
}

/** In order, with those that touch or overlap joined, and without empty ones. */
export function mergeSpans(spans: readonly Span[]): Span[] {
	const merged: Array<{start: number; end: number}> = [];
	for (const [start, end] of spans.toSorted(([firstStart], [secondStart]) => firstStart - secondStart)) {
		const last = merged.at(-1);
		if (last && start <= last.end) {
			last.end = Math.max(last.end, end);
		} else if (end > start) {
			merged.push({start, end});
		}
	}

	return merged.map(({start, end}) => [start, end]);
}

/** What is left of `spans` outside `holes`. Both are in order, and neither overlaps itself. */
export function subtractSpans(spans: readonly Span[], holes: readonly Span[]): Span[] {
	const left: Span[] = [];
	let next = 0;
	for (const [start, end] of spans) {
		let position = start;
		for (let hole = holes[next]; hole && hole[0] < end; hole = holes[++next]) {
			left.push([position, hole[0]]);
			position = Math.max(position, hole[1]);
			if (hole[1] > end) {
				break;
			}
		}

		left.push([position, end]);
	}

	return left.filter(([start, end]) => end > start);
}

/** Whether one of `covers`, which are in order and do not overlap, has all of a span in it. */
export function isCovered([start, end]: Span, covers: readonly Span[]): boolean {
	let low = 0;
	let high = covers.length;
	while (low < high) {
		const middle = Math.floor((low + high) / 2);
		if ((covers[middle]?.[0] ?? 0) <= start) {
			low = middle + 1;
		} else {
			high = middle;
		}
	}

	return (covers[low - 1]?.[1] ?? -1) >= end;
}
