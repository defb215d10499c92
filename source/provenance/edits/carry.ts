import type {Edit, EditHunk} from '../../store/records/edits.js';
import {groupBy} from '../../system/lists.js';
import {findCarried} from '../lines/carried.js';

/** Marks the lines that these edits, taken together, only moved or reformatted. Those stay their writer's. */
export function markCarried(edits: readonly Edit[]): void {
	const byHunk = groupBy(findCarried(edits), ({hunk}): EditHunk => hunk);
	for (const [hunk, carried] of byHunk) {
		hunk.carried = [...new Set([...hunk.carried ?? [], ...carried.map(({index}) => index)])];
	}
}

/** A copy of the hunk in which only some of the added lines count as written. `line` is counted from 1. */
export function keepWritten(hunk: EditHunk, isWritten: (line: number, text: string) => boolean): EditHunk {
	const rows = hunk.rows.filter(row => row.startsWith(' ') || row.startsWith('+'));
	const others = rows.flatMap((row, index) =>
		row.startsWith('+') && !isWritten(hunk.newStart + index, row.slice(1)) ? [index] : []);
	return {...hunk, carried: [...hunk.carried ?? [], ...others]};
}
