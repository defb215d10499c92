// Hunks: made from two texts or read from an agent's patch, and taken apart into their two sides.
import type {EditHunk} from '../../store/records/edits.js';
import {commonRuns} from '../../system/text/common-runs.js';
import {indentOf, isClosing} from './blocks.js';
import {toPassage, type Passage} from './tokens.js';

export type FileHunks = {path: string; previousPath?: string; hunks: readonly EditHunk[]};

/** A hunk's lines before or after the change. `isChanged` tells the removed or added ones from their surroundings. */
export type Side = Passage & {isChanged: boolean[]};

const contextLines = 3;

export function sideOf({rows}: EditHunk, sign: '+' | '-'): Side {
	const own = rows.filter(row => row.startsWith(sign) || row.startsWith(' '));
	return {...toPassage(own.map(row => row.slice(1))), isChanged: own.map(row => row.startsWith(sign))};
}

const sameEnding = (line: string) => line.replace(/\r$/u, '');

/** The indexes of the lines that two texts have in common, in order. */
function commonLines(before: readonly string[], after: readonly string[]): Array<[number, number]> {
	// A line that the other text lacks can match nothing. Without those, a rewritten file is quick too.
	const shared = (lines: readonly string[], others: readonly string[]) => {
		const texts = new Set(others.map(line => sameEnding(line)));
		return lines.map((line, index) => ({text: sameEnding(line), index})).filter(({text}) => texts.has(text));
	};

	const [a, b] = [shared(before, after), shared(after, before)];
	const common: Array<[number, number]> = [];
	for (const {first, second, length} of commonRuns(a.map(({text}) => text), b.map(({text}) => text))) {
		for (let step = 0; step < length; step++) {
			common.push([a[first + step]?.index ?? 0, b[second + step]?.index ?? 0]);
		}
	}

	return common;
}

export function diffLines(before: readonly string[], after: readonly string[]): EditHunk[] {
	const hunks: EditHunk[] = [];
	const common = commonLines(before, after);
	let [old, now] = [0, 0];
	let unchangedCount = Number.POSITIVE_INFINITY;
	for (const [nextOld, nextNow] of [...common, [before.length, after.length] as const]) {
		if (nextOld > old || nextNow > now) {
			if (unchangedCount > 2 * contextLines) {
				const leading = Math.min(contextLines, now, old);
				hunks.push({oldStart: old - leading + 1, newStart: now - leading + 1, rows: []});
				unchangedCount = leading + contextLines;
			}

			// The lines just after the last change are in the hunk already.
			const context = after.slice(now - Math.max(unchangedCount - contextLines, 0), now).map(line => ` ${line}`);
			const removed = before.slice(old, nextOld).map(line => `-${line}`);
			const added = after.slice(now, nextNow).map(line => `+${line}`);
			const hunk = hunks.at(-1) ?? {rows: []};
			hunk.rows = [...hunk.rows, ...context, ...removed, ...added];
			unchangedCount = 0;
		}

		if (nextNow < after.length && ++unchangedCount <= contextLines) {
			hunks.at(-1)?.rows.push(` ${after[nextNow]}`);
		}

		[old, now] = [nextOld + 1, nextNow + 1];
	}

	return hunks;
}

/** The fewer, the better a line suits the start of a block. */
const flawsAsStart = (row = '') => (2 * indentOf(row.slice(1))) + Number(isClosing(row.slice(1)));

/** Where a block that is only added could equally start, as a shift from where it does. */
function shiftsOf(rows: readonly string[], start: number, end: number): number[] {
	const isSame = (context: number, other: number) => rows[context] === ` ${rows[other]?.slice(1)}`;
	const shifts = [0];
	for (let up = 1; isSame(start - up, end - up); up++) {
		shifts.push(-up);
	}

	for (let down = 0; isSame(end + down, start + down); down++) {
		shifts.push(down + 1);
	}

	return shifts.filter(shift => shift === 0 || rows[start + shift]?.slice(1).trim());
}

/** A diff may call a new function's last lines old, and those of the function before it new. This undoes that. */
export function withWholeBlocks(hunk: EditHunk): EditHunk {
	const rows = [...hunk.rows];
	const signs = rows.map(row => row.charAt(0)).join('');
	for (const {index: start, 0: {length}} of signs.matchAll(/(?<![-+])\++(?![-+])/gu)) {
		const [shift = 0] = shiftsOf(rows, start, start + length)
			.toSorted((a, b) => flawsAsStart(rows[start + a]) - flawsAsStart(rows[start + b]));
		for (let index = start + Math.min(shift, 0); index < start + length + Math.max(shift, 0); index++) {
			const isAdded = index >= start + shift && index < start + shift + length;
			rows[index] = `${isAdded ? '+' : ' '}${rows[index]?.slice(1)}`;
		}
	}

	return {...hunk, rows};
}

/** The hunks of a patch that an agent wrote. Their counts of lines are not relied on. */
export function hunksOfPatch(patch: string): EditHunk[] {
	const hunks: EditHunk[] = [];
	for (const row of patch.replace(/\n+$/u, '').split('\n')) {
		if (row.startsWith('@@')) {
			const [, oldStart = 0, newStart = 0] = /^@@ -(\d+)\S* \+(\d+)/u.exec(row) ?? [];
			hunks.push({oldStart: Number(oldStart), newStart: Number(newStart), rows: []});
		} else if (/^(?:[ +-]|$)/u.test(row)) {
			hunks.at(-1)?.rows.push(row || ' ');
		}
	}

	return hunks;
}
