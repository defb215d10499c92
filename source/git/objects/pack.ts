// Git's pack format, without deltas. See gitformat-pack(5).
import {Buffer} from 'node:buffer';
import {deflateSync} from 'node:zlib';
import {createHash} from '../../system/hash.js';

const typeCodes = {commit: 1, tree: 2, blob: 3};

export type PackEntry = {type: keyof typeof typeCodes; content: Buffer};

const packVersion = 2;

function uint32(value: number): Buffer {
	const bytes = Buffer.alloc(4);
	bytes.writeUInt32BE(value);
	return bytes;
}

// An entry starts with its type and size. The first byte holds the type and the lowest four bits of the size, and each
// later byte seven more. The top bit of a byte says that another follows.
const firstByteSizes = 2 ** 4;
const laterByteSizes = 2 ** 7;
const anotherByteFollows = 0x80;

function entryHeader({type, content}: PackEntry): Buffer {
	const bytes: number[] = [];
	let byte = (typeCodes[type] * firstByteSizes) + (content.length % firstByteSizes);
	let remainingSize = Math.floor(content.length / firstByteSizes);
	while (remainingSize > 0) {
		bytes.push(byte + anotherByteFollows);
		byte = remainingSize % laterByteSizes;
		remainingSize = Math.floor(remainingSize / laterByteSizes);
	}

	bytes.push(byte);
	return Buffer.from(bytes);
}

export function formatPack(entries: readonly PackEntry[], objectFormat: string): Buffer {
	const header = [Buffer.from('PACK'), uint32(packVersion), uint32(entries.length)];
	const body = entries.flatMap(entry => [entryHeader(entry), deflateSync(entry.content, {level: 1})]);
	const pack = Buffer.concat([...header, ...body]);
	const checksum = createHash(objectFormat).update(pack).digest();
	return Buffer.concat([pack, checksum]);
}
