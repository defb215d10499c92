// Loading node:crypto takes a tenth of a Node start, and commands that only read seldom need it. So it loads on use.
import type {BinaryLike, Hash} from 'node:crypto';
import process from 'node:process';

export const createHash = (algorithm: string): Hash => process.getBuiltinModule('node:crypto').createHash(algorithm);

/** In hex. */
export const sha1 = (content: BinaryLike) => createHash('sha1').update(content).digest('hex');

/** In hex. */
export const sha256 = (content: BinaryLike) => createHash('sha256').update(content).digest('hex');
