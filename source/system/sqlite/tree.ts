// Walks the b-trees in which SQLite keeps tables and indexes, and decodes their records.
import {Buffer} from 'node:buffer';
import type {Pages} from './pages.js';

export type Value = string | number | Buffer | null;

/** A row of a table, or an entry of an index. An index has no `rowId` here: it is the last of the values. */
export type Cell = {rowId: number; values: () => Value[]};

/** Negative if what is wanted comes after this cell, positive if before, and zero if the cell is wanted. */
export type Compare = (cell: Cell) => number;

const pageKinds = new Map([
	[2, {isTable: false, isLeaf: false}],
	[5, {isTable: true, isLeaf: false}],
	[10, {isTable: false, isLeaf: true}],
	[13, {isTable: true, isLeaf: true}],
]);
const maxDepth = 20;
const maxRecordBytes = 256 * 1024 * 1024;

/** Seven bits a byte, high ones first; a ninth byte counts whole. */
function readVarint(bytes: Buffer, start: number): [value: number, end: number] {
	let value = 0;
	for (let length = 0; length < 8; length++) {
		const byte = bytes.readUInt8(start + length);
		value = (value * 128) + (byte % 128);
		if (byte < 128) {
			return [value, start + length + 1];
		}
	}

	return [(value * 256) + bytes.readUInt8(start + 8), start + 9];
}

/** By a value's type, for the types below 12. Higher ones are blobs and texts, and say their own length. */
const fixedLengths = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0];

function decodeValue(type: number, bytes: Buffer): Value {
	if (type >= 12) {
		return type % 2 === 1 ? bytes.toString() : bytes;
	}

	if (bytes.length === 0) {
		// The types 8 and 9 are the numbers 0 and 1.
		return type === 0 ? null : type - 8;
	}

	if (type === 7) {
		return bytes.readDoubleBE();
	}

	return type === 6 ? Number(bytes.readBigInt64BE()) : bytes.readIntBE(0, bytes.length);
}

function decodeRecord(record: Buffer): Value[] {
	const values: Value[] = [];
	const [headerEnd, firstType] = readVarint(record, 0);
	let start = headerEnd;
	for (let position = firstType; position < headerEnd;) {
		const [type, next] = readVarint(record, position);
		const length = fixedLengths[type] ?? Math.floor((type - 12) / 2);
		values.push(decodeValue(type, record.subarray(start, start + length)));
		start += length;
		position = next;
	}

	return values;
}

/** How much of a record is on its own page. The numbers are those of the file format. */
function localBytes(usable: number, size: number, isTable: boolean): number {
	const most = isTable ? usable - 35 : Math.floor((usable - 12) * 64 / 255) - 23;
	const least = Math.floor((usable - 12) * 32 / 255) - 23;
	const fitting = least + ((size - least) % (usable - 4));
	if (size <= most) {
		return size;
	}

	return fitting <= most ? fitting : least;
}

/** The rest of a long record is on a chain of pages, each of which begins with the number of the next. */
function readRecord(pages: Pages, start: Buffer, size: number, isTable: boolean): Buffer {
	if (size > maxRecordBytes) {
		throw new Error('a row of it is too long');
	}

	const local = localBytes(pages.usableBytes, size, isTable);
	const parts = [start.subarray(0, local)];
	let link = start.subarray(local);
	for (let length = local; length < size; length += pages.usableBytes - 4) {
		link = pages.at(link.readUInt32BE(0));
		parts.push(link.subarray(4, pages.usableBytes));
	}

	return Buffer.concat(parts, size);
}

function readCell(pages: Pages, bytes: Buffer, {isTable, isLeaf}: {isTable: boolean; isLeaf: boolean}): Cell {
	const [first, afterFirst] = readVarint(bytes, isLeaf ? 0 : 4);
	if (isTable && !isLeaf) {
		return {rowId: first, values: () => []};
	}

	const [rowId, start] = isTable ? readVarint(bytes, afterFirst) : [0, afterFirst];
	return {rowId, values: () => decodeRecord(readRecord(pages, bytes.subarray(start), first, isTable))};
}

/** The wanted cells of the tree whose top is this page, in order. */
export function * walkTree(pages: Pages, number: number, compare: Compare, depth = 0): Generator<Cell> {
	const page = pages.at(number);
	const header = pages.headerOffsetOf(number);
	const kind = pageKinds.get(page.readUInt8(header));
	if (!kind || depth > maxDepth) {
		throw new Error(`its page ${number} is damaged`);
	}

	const pointers = header + (kind.isLeaf ? 8 : 12);
	for (let index = 0; index < page.readUInt16BE(header + 3); index++) {
		const bytes = page.subarray(page.readUInt16BE(pointers + (2 * index)));
		const cell = readCell(pages, bytes, kind);
		const order = compare(cell);
		if (order >= 0 && !kind.isLeaf) {
			yield * walkTree(pages, bytes.readUInt32BE(0), compare, depth + 1);
		}

		if (order > 0) {
			return;
		}

		// In a table, only the leaves hold rows.
		if (order === 0 && (kind.isLeaf || !kind.isTable)) {
			yield cell;
		}
	}

	if (!kind.isLeaf) {
		yield * walkTree(pages, page.readUInt32BE(header + 8), compare, depth + 1);
	}
}
