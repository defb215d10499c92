// The pages of an SQLite file, with those that its write-ahead log has replaced. See
// https://sqlite.org/fileformat.html.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import {unlessMissing} from '../files/read.js';

const fileHeaderBytes = 100;
const logHeaderBytes = 32;
const frameHeaderBytes = 24;
const maxPagesKept = 2000;

function readAt(descriptor: number, position: number, length: number): Buffer {
	const buffer = Buffer.alloc(length);
	return buffer.subarray(0, fs.readSync(descriptor, buffer, 0, length, position));
}

/** Where the log has the newest committed version of each page. */
function indexLog(log: number, pageBytes: number): Map<number, number> {
	const salt = readAt(log, 0, logHeaderBytes).subarray(16, 24);
	const {size} = fs.fstatSync(log);
	const frameBytes = frameHeaderBytes + pageBytes;
	const frames: Array<[page: number, position: number]> = [];
	let committed = 0;
	for (let position = logHeaderBytes; position + frameBytes <= size; position += frameBytes) {
		const frame = readAt(log, position, frameHeaderBytes);
		// A frame with another salt is left over from before the log was last emptied.
		if (!frame.subarray(8, 16).equals(salt)) {
			break;
		}

		frames.push([frame.readUInt32BE(0), position + frameHeaderBytes]);
		const isCommit = frame.readUInt32BE(4) !== 0;
		committed = isCommit ? frames.length : committed;
	}

	return new Map(frames.slice(0, committed));
}

/** It takes no lock and writes nothing, so the program that owns the file never notices. */
export class Pages {
	/** A page's size, without the bytes at its end that extensions reserve. */
	usableBytes = 0;
	readonly #file: number;
	readonly #log: number | undefined;
	readonly #kept = new Map<number, Buffer>();
	#pageBytes = 0;
	#logged = new Map<number, number>();

	constructor(file: string) {
		const flags = fs.constants.O_NONBLOCK;
		this.#file = fs.openSync(file, flags);
		this.#log = unlessMissing(() => fs.openSync(`${file}-wal`, flags));
	}

	readHeader(): void {
		const header = readAt(this.#file, 0, fileHeaderBytes);
		if (header.length < fileHeaderBytes || header.toString('latin1', 0, 16) !== 'SQLite format 3\0') {
			throw new Error('it is not an SQLite database');
		}

		const size = header.readUInt16BE(16);
		this.#pageBytes = size === 1 ? 65_536 : size;
		this.usableBytes = this.#pageBytes - header.readUInt8(20);
		if (this.#log !== undefined) {
			this.#logged = indexLog(this.#log, this.#pageBytes);
		}
	}

	/** Pages are counted from 1. */
	at(number: number): Buffer {
		const page = this.#kept.get(number) ?? this.#read(number);
		if (this.#kept.size >= maxPagesKept) {
			this.#kept.clear();
		}

		this.#kept.set(number, page);
		return page;
	}

	/** The first page begins with the file's header. */
	headerOffsetOf(number: number): number {
		return number === 1 ? fileHeaderBytes : 0;
	}

	close(): void {
		fs.closeSync(this.#file);
		if (this.#log !== undefined) {
			fs.closeSync(this.#log);
		}
	}

	#read(number: number): Buffer {
		const position = this.#logged.get(number);
		const page = position === undefined || this.#log === undefined
			? readAt(this.#file, Math.max(number - 1, 0) * this.#pageBytes, this.#pageBytes)
			: readAt(this.#log, position, this.#pageBytes);
		if (number < 1 || page.length < this.#pageBytes) {
			throw new Error(`it lacks its page ${number}`);
		}

		return page;
	}
}
