import {randomBytes} from 'node:crypto';
import {ulid} from 'ulid';

let lastTime = 0;

/**
A lower-case ULID, so that refs sort by time. Within one millisecond it is the time that counts up: were it the random
part, as is usual, the ids that people see would differ in their last character alone.
*/
export function newId(): string {
	const random = randomBytes(16).values();
	lastTime = Math.max(Date.now(), lastTime + 1);
	return ulid(lastTime, () => random.next().value! / 256).toLowerCase();
}
