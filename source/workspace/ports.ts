// Each running attempt gets a block of ports of its own, so that the servers of two attempts do not collide.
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

export async function isFree(port: number): Promise<boolean> {
	// Linux refuses to listen on all addresses if any one is taken.
	if (process.platform === 'linux') {
		return isFreeOn(undefined, port);
	}

	// Elsewhere, a server on `localhost` may hold either of these alone.
	return await isFreeOn('127.0.0.1', port) && isFreeOn('::1', port);
}

async function isBlockFree(start: number): Promise<boolean> {
	const ports = Array.from({length: blockSize}, (_, offset) => start + offset);
	const results = await Promise.all(ports.map(async port => isFree(port)));
	return results.every(Boolean);
}

/** The block that an attempt gets whenever that one is free, so that its port seldom changes between uses. */
function preferredBlock(id: string): number {
	let hash = 0;
	for (const byte of Buffer.from(id)) {
		hash = ((hash * 31) + byte) % 1_000_003;
	}

	return hash % blockCount;
}

/** Claims ten free ports in a row, which no other live attempt of this repository has. */
export async function claimPorts(repository: Repository, id: string): Promise<{port: number; release: Release}> {
	const preferred = preferredBlock(id);
	for (let step = 0; step < blockCount; step++) {
		const block = (preferred + step) % blockCount;
		const port = firstPort + (block * blockSize);
		// The lock comes first: trying a port takes it for a moment, which could upset the attempt that owns it.
		const release = tryLock(statePath(repository, 'locks', `port-${port}`));
		if (release && await isBlockFree(port)) {
			return {port, release};
		}

		release?.();
	}

	const endPort = firstPort + (blockCount * blockSize);
	throw new Failure(`No ${blockSize} ports in a row are free between ${firstPort} and ${endPort}.`);
}
