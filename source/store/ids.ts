import {createHash, randomBytes} from 'node:crypto';
import {decodeTime, ulid} from 'ulid';

/** A ULID ends in this many random characters, and asks for one number from 0 up to 1 for each. */
const randomCharacters = 16;

let lastTime = 0;

/**
A lower-case ULID, so that refs sort by time. Ids made within one millisecond get successive times. The usual way, to
count up the random part, would give short ids that differ only in their last character.
*/
export function newId(): string {
	const bytes = randomBytes(randomCharacters);
	let bytesUsed = 0;
	const nextRandom = () => bytes.readUInt8(bytesUsed++) / 256;
	lastTime = Math.max(Date.now(), lastTime + 1);
	return ulid(lastTime, nextRandom).toLowerCase();
}

/** The random part of the id of something from elsewhere. It is the same each time that the thing is found. */
export function idEndingFor(name: string): string {
	return idAt(0, name).slice(-randomCharacters);
}

export function idAt(time: number, name: string): string {
	const bytes = createHash('sha256').update(name).digest();
	let bytesUsed = 0;
	return ulid(Math.max(Math.floor(time), 1), () => bytes.readUInt8(bytesUsed++) / 256).toLowerCase();
}

export const timeOfId = (id: string) => decodeTime(id.toUpperCase());
