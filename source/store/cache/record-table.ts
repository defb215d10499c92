// The refs of every attempt, as one sorted text with rows of equal length. A Map of 100,000 takes longer to fill than
// a whole command should, and two texts can be compared a stretch at a time.
import type {Tips} from '../records/record.js';
import {idPattern} from '../refs/names.js';

const idLength = 26;
const [noShared, noLocal] = ['-', '_'];

function rowOf(id: string, {shared, local}: Tips): string {
	const {length} = shared ?? local ?? '';
	return length > 0 && idPattern.test(id) ? `${id} ${shared ?? noShared.repeat(length)}:${local ?? noLocal.repeat(length)}\n` : '';
}

const versionOf = (row: string) => row.slice(0, idLength + 13) + row.slice(-13, -1);

/** A short name for a record as these tips have it, which starts with its id and a space. */
export const versionKey = (id: string, tips: Tips) => versionOf(rowOf(id, tips));

/** How many rows are compared at once, where two texts are likely to agree. */
const stride = 64;

/** Tips by attempt id, newest first. An attempt with neither ref has no row. */
export class Records {
	static of(entries: Iterable<readonly [string, Tips]>): Records {
		return new Records(Array.from(entries, ([id, tips]) => rowOf(id, tips)).toSorted().toReversed().join(''));
	}

	#text: string;
	#width: number;

	/** `text` is another one's. */
	constructor(text = '') {
		this.#text = text;
		this.#width = text.indexOf('\n') + 1;
	}

	get text(): string {
		return this.#text;
	}

	get size(): number {
		return this.text === '' ? 0 : this.text.length / this.#width;
	}

	/** Whether some attempt has this clone's ref and no shared one. */
	get lacksShared(): boolean {
		return this.text.includes(noShared);
	}

	idAt(place: number): string {
		const start = place * this.#width;
		return this.text.slice(start, start + idLength);
	}

	has(id: string): boolean {
		return this.get(id) !== undefined;
	}

	get(id: string): Tips | undefined {
		const place = this.#placeFor(id);
		return place < this.size && this.idAt(place) === id ? this.#tipsAt(place) : undefined;
	}

	set(id: string, tips: Tips): void {
		this.update([[id, tips]]);
	}

	/** Sets several attempts at the cost of one. */
	update(changes: Iterable<readonly [string, Tips]>): void {
		const width = this.#width;
		const parts: string[] = [];
		let done = 0;
		const isNews = ([id, tips]: readonly [string, Tips]) => rowOf(id, tips) !== rowOf(id, this.get(id) ?? {});
		for (const [id, tips] of [...new Map(changes)].filter(change => isNews(change)).toSorted(([a], [b]) => a < b ? 1 : -1)) {
			const place = this.#placeFor(id);
			parts.push(this.text.slice(done * width, place * width), rowOf(id, tips));
			done = place + Number(this.has(id));
		}

		this.#text = parts.join('') + this.text.slice(done * width);
		this.#width = this.text.indexOf('\n') + 1;
	}

	ids(limit = this.size): string[] {
		return Array.from({length: Math.min(limit, this.size)}, (_, place) => this.idAt(place));
	}

	/** The `versionKey` of each. */
	versions(): string[] {
		return Array.from({length: this.size}, (_, place) => versionOf(this.text.slice(place * this.#width, (place + 1) * this.#width)));
	}

	/** Those that this clone has written to. */
	localIds(): string[] {
		const width = this.#width;
		return this.ids().filter((_, place) => this.text[((place + 1) * width) - 2] !== noLocal);
	}

	idsEndingIn(ending: string): string[] {
		const ids: string[] = [];
		for (let found = this.text.indexOf(`${ending} `); found !== -1; found = this.text.indexOf(`${ending} `, found + 1)) {
			ids.push(this.idAt(Math.floor(found / this.#width)));
		}

		return ids.filter(id => id.endsWith(ending));
	}

	/** The rows at these places, which are in order. */
	pick(places: readonly number[]): Records {
		const width = this.#width;
		return new Records(places.map(place => this.text.slice(place * width, (place + 1) * width)).join(''));
	}

	/** For each row, the place of the very same row in `older`, or -1. */
	placesIn(older: Records): Int32Array {
		const [width, {size}, olderSize] = [this.#width, this, older.size];
		const places = new Int32Array(size).fill(-1);
		const rows = ({text}: Records, place: number, amount: number) => text.slice(place * width, (place + amount) * width);
		for (let [here, there] = [0, 0]; here < size && there < olderSize;) {
			const same = [stride, 1].find(amount => rows(this, here, amount) === rows(older, there, amount)) ?? 0;
			for (const end = Math.min(here + same, size); here < end;) {
				places[here++] = there++;
			}

			if (same === 0) {
				const [id, olderId] = [this.idAt(here), older.idAt(there)];
				here += Number(id >= olderId);
				there += Number(id <= olderId);
			}
		}

		return places;
	}

	* [Symbol.iterator](): Generator<[string, Tips]> {
		// A copy, so that the loop's body may change this one.
		const copy = new Records(this.text);
		for (let place = 0; place < copy.size; place++) {
			yield [copy.idAt(place), copy.#tipsAt(place)];
		}
	}

	#tipsAt(place: number): Tips {
		const width = this.#width;
		const [shared, local] = this.text.slice((place * width) + idLength + 1, ((place + 1) * width) - 1).split(':');
		return {shared: shared!.startsWith(noShared) ? undefined : shared, local: local!.startsWith(noLocal) ? undefined : local};
	}

	/** Where an attempt's row is, or would be. */
	#placeFor(id: string): number {
		let [low, high] = [0, this.size];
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
