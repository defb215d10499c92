import {Buffer} from 'node:buffer';
import net from 'node:net';
import process from 'node:process';
import {statePath, type Repository} from '../git/repository.js';
import {Failure, hasCode} from '../system/failure.js';
import {tryLock, type Release} from '../system/files/lock.js';

// Below the range from which Linux and macOS hand out ports by themselves.
const firstPort = 20_000;
const blockCount = 1000;
const blockSize = 10;

async function isFreeOn(host: string | undefined, port: number): Promise<boolean> {
	return new Promise(resolve => {
		const server = net.createServer();
		// Where listening is forbidden altogether, any block is as good as another.
		server.once('error', error => {
			resolve(!hasCode(error, 'EADDRINUSE'));
		});
		server.listen({port, host, exclusive: true}, () => server.close(() => {
			resolve(true);
		}));
	});
}

/** Linux refuses all addresses at once if any is taken. Elsewhere, a server on `localhost` may hold either of these alone. */
const isFree = async (port: number) => process.platform === 'linux' ? isFreeOn(undefined, port) : await isFreeOn('127.0.0.1', port) && isFreeOn('::1', port);

/** The block that an attempt gets whenever that one is free, so that its port seldom changes between uses. */
const preferredBlock = (id: string) => Buffer.from(id).reduce((hash, byte) => ((hash * 31) + byte) % 1_000_003, 0) % blockCount;

/** Claims ten free ports in a row, which no other live attempt of this repository has. */
export async function claimPorts(repository: Repository, id: string): Promise<{port: number; release: Release}> {
	for (let step = 0; step < blockCount; step++) {
		const port = firstPort + (((preferredBlock(id) + step) % blockCount) * blockSize);
		const release = tryLock(statePath(repository, 'locks', `port-${port}`));
		const free = release ? await Promise.all(Array.from({length: blockSize}, async (_, offset) => isFree(port + offset))) : [];
		if (release && free.every(Boolean)) {
			return {port, release};
		}

		release?.();
	}

	throw new Failure(`No ${blockSize} ports in a row are free between ${firstPort} and ${firstPort + (blockCount * blockSize)}.`);
}
