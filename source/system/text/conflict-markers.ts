/** Git's default. The attribute `conflict-marker-size` makes markers longer. */
const usualSize = 7;

const markerLine = /^(?<signs><{7,}|>{7,})(?<label> .*)?$/gmu;

/**
How many lines open or close a conflict. A row of `=` alone never counts, since it also underlines headings. A marker
that is longer than usual, or has no label, counts only with the rest of its conflict, since it may be a banner.
*/
export function countConflictMarkers(text: string): number {
	const markers = [...text.matchAll(markerLine)].map(({groups}) => ({
		signs: groups?.signs ?? '',
		hasLabel: Boolean(groups?.label?.trim()),
	}));
	const dividers = markers.length > 0 ? text.match(/^=+$/gmu) ?? [] : [];
	const rows = new Set([...markers.map(({signs}) => signs), ...dividers]);
	const isWhole = (size: number) => ['<', '=', '>'].every(sign => rows.has(sign.repeat(size)));
	return markers
		.filter(({signs, hasLabel}) => (signs.length === usualSize && hasLabel) || isWhole(signs.length))
		.length;
}
