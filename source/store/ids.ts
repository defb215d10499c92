import {randomBytes} from 'node:crypto';
import {monotonicFactory} from 'ulid';

const nextUlid = monotonicFactory(() => randomBytes(1)[0]! / 256);

/** A lower-case ULID, so that refs sort by time. */
export const newId = () => nextUlid().toLowerCase();
