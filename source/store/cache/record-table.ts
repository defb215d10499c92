// The record refs of every attempt, as one sorted text with rows of equal length. A Map of 100,000 takes longer to fill
// than a whole command should, and two texts can be compared many rows at a time. Caches store this text as it is.
//
// A row is `ID SHARED:LOCAL\n`. A ref that does not exist is written as filler of a commit id's length.
import type {Tips} from '../records/record.js';
import {idLength, idPattern} from '../refs/names.js';

const sharedFiller = '-';
const localFiller = '_';

const tipsOffset = idLength + ' '.length;
const newlineLength = '\n'.length;

/** How many digits of each tip go into a version key. */
const versionDigits = 12;

/** How many rows are compared at once, where two tables are likely to agree. */
const rowsPerComparison = 64;

/** In place of a row number: the other table has no such row. */
export const noRow = -1;

type Entry = readonly [id: string, tips: Tips];

/** Empty if the attempt has neither ref, or the id is not one. */
function formatRow(id: string, {shared, local}: Tips): string {
	const oidLength = (shared ?? local ?? '').length;
	if (oidLength === 0 || !idPattern.test(id)) {
		return '';
	}

	return `${id} ${shared ?? sharedFiller.repeat(oidLength)}:${local ?? localFiller.repeat(oidLength)}\n`;
}

function parseTips(row: string): Tips {
	const colon = row.indexOf(':');
	const shared = row.slice(tipsOffset, colon);
	const local = row.slice(colon + 1, -newlineLength);
	return {
		shared: shared.startsWith(sharedFiller) ? undefined : shared,
		local: local.startsWith(localFiller) ? undefined : local,
	};
}

function versionKeyOfRow(row: string): string {
	const idAndStartOfShared = row.slice(0, tipsOffset + versionDigits);
	const endOfLocal = row.slice(-(versionDigits + newlineLength), -newlineLength);
	return idAndStartOfShared + endOfLocal;
}

/** A short name for a record, which changes whenever either of its refs moves. It starts with the id and a space. */
export const versionKey = (id: string, tips: Tips) => versionKeyOfRow(formatRow(id, tips));

const rowLengthOf = (text: string) => text.indexOf('\n') + newlineLength;

const newestFirst = ([a]: Entry, [b]: Entry) => a < b ? 1 : -1;

/** Tips by attempt id, newest first. An attempt with neither ref has no row. */
export class Records {
	static of(entries: Iterable<Entry>): Records {
		const rows = Array.from(entries, ([id, tips]) => formatRow(id, tips));
		return new Records(rows.toSorted().toReversed().join(''));
	}

	#text: string;
	#rowLength: number;

	/** `text` must be the `text` of another table. */
	constructor(text = '') {
		this.#text = text;
		this.#rowLength = rowLengthOf(text);
	}

	get text(): string {
		return this.#text;
	}

	get size(): number {
		return this.#text === '' ? 0 : this.#text.length / this.#rowLength;
	}

	/** Whether some attempt has this clone's ref and no shared one. */
	get lacksShared(): boolean {
		return this.#text.includes(sharedFiller);
	}

	copy(): Records {
		return new Records(this.#text);
	}

	idAt(row: number): string {
		const start = row * this.#rowLength;
		return this.#text.slice(start, start + idLength);
	}

	has(id: string): boolean {
		return this.get(id) !== undefined;
	}

	get(id: string): Tips | undefined {
		const row = this.#findRow(id);
		return row < this.size && this.idAt(row) === id ? parseTips(this.#textOfRows(row, 1)) : undefined;
	}

	set(id: string, tips: Tips): void {
		this.update([[id, tips]]);
	}

	/** Sets several attempts at the cost of one. Empty tips remove an attempt. */
	update(entries: Iterable<Entry>): void {
		const changes = [...new Map(entries)]
			.filter(([id, tips]) => formatRow(id, tips) !== formatRow(id, this.get(id) ?? {}))
			.toSorted(newestFirst);
		const pieces: string[] = [];
		let nextOldRow = 0;
		for (const [id, tips] of changes) {
			const row = this.#findRow(id);
			pieces.push(this.#textOfRows(nextOldRow, row - nextOldRow), formatRow(id, tips));
			nextOldRow = this.has(id) ? row + 1 : row;
		}

		this.#text = pieces.join('') + this.#text.slice(nextOldRow * this.#rowLength);
		this.#rowLength = rowLengthOf(this.#text);
	}

	ids(limit = this.size): string[] {
		return Array.from({length: Math.min(limit, this.size)}, (_, row) => this.idAt(row));
	}

	/** The `versionKey` of each attempt. */
	versionKeys(): string[] {
		return Array.from({length: this.size}, (_, row) => versionKeyOfRow(this.#textOfRows(row, 1)));
	}

	/** The attempts that this clone has written to. */
	localIds(): string[] {
		return this.ids().filter((_, row) => this.#hasLocalTip(row));
	}

	idsEndingIn(ending: string): string[] {
		// The only space in a row is the one after its id.
		const wanted = `${ending} `;
		const ids: string[] = [];
		for (let offset = this.#text.indexOf(wanted); offset !== -1; offset = this.#text.indexOf(wanted, offset + 1)) {
			ids.push(this.idAt(Math.floor(offset / this.#rowLength)));
		}

		return ids.filter(id => id.endsWith(ending));
	}

	/** A table of only these rows, which must be in order. */
	pick(rows: readonly number[]): Records {
		return new Records(rows.map(row => this.#textOfRows(row, 1)).join(''));
	}

	/** For each row, the number of the row in `older` that has the same id and tips, or `noRow`. */
	placesIn(older: Records): Int32Array {
		const {size} = this;
		const olderSize = older.size;
		const olderRows = new Int32Array(size).fill(noRow);
		let row = 0;
		let olderRow = 0;
		while (row < size && olderRow < olderSize) {
			const equalRows = this.#countEqualRows(row, older, olderRow);
			if (equalRows > 0) {
				const end = Math.min(row + equalRows, size);
				while (row < end) {
					olderRows[row++] = olderRow++;
				}
			} else {
				// Pass over the newer id, which the other table lacks. If the ids are equal, a ref has moved.
				const id = this.idAt(row);
				const olderId = older.idAt(olderRow);
				row += id >= olderId ? 1 : 0;
				olderRow += olderId >= id ? 1 : 0;
			}
		}

		return olderRows;
	}

	* [Symbol.iterator](): Generator<[string, Tips]> {
		// A copy, so that the loop's body may change this one.
		const copy = this.copy();
		for (let row = 0; row < copy.size; row++) {
			yield [copy.idAt(row), parseTips(copy.#textOfRows(row, 1))];
		}
	}

	#textOfRows(first: number, count: number): string {
		return this.#text.slice(first * this.#rowLength, (first + count) * this.#rowLength);
	}

	#hasLocalTip(row: number): boolean {
		const endOfLocal = ((row + 1) * this.#rowLength) - newlineLength;
		return this.#text[endOfLocal - 1] !== localFiller;
	}

	/** How many rows from these on are known to be equal: `rowsPerComparison`, one, or none. */
	#countEqualRows(row: number, other: Records, otherRow: number): number {
		const areEqual = (count: number) => this.#textOfRows(row, count) === other.#textOfRows(otherRow, count);
		if (areEqual(rowsPerComparison)) {
			return rowsPerComparison;
		}

		return areEqual(1) ? 1 : 0;
	}

	/** Where an attempt's row is, or would be. */
	#findRow(id: string): number {
		let low = 0;
		let high = this.size;
		while (low < high) {
			const middle = Math.floor((low + high) / 2);
			if (this.idAt(middle) > id) {
				low = middle + 1;
			} else {
				high = middle;
			}
		}

		return low;
	}
}
