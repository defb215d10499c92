// Git reads a loose ref from a file of its own, and a packed one from a line. Only names, sizes and times are looked at
// here: what a ref holds is always asked of git.
import path from 'node:path';
import {inspect, listDirectory} from '../../system/files/read.js';
import type {Repository} from '../repository.js';
import {startGit} from '../run.js';
import {isEnabled} from './config.js';

const maxLooseRefs = 50;

/** A smaller `packed-refs` file takes git no time to list. */
const largePackedRefsBytes = 50_000;

/** The names in one folder of refs that have a file of their own. */
export const looseRefs = ({commonDirectory}: Repository, folder: string) =>
	listDirectory(path.join(commonDirectory, folder)).filter(name => !name.endsWith('.lock'));

/** Changes whenever a packed ref does; git itself relies on the same facts. Absent while there are few packed refs. */
export function packedStamp({commonDirectory}: Repository): string | undefined {
	const file = inspect(path.join(commonDirectory, 'packed-refs'));
	if (!file || file.size <= largePackedRefsBytes) {
		return undefined;
	}

	return [file.ino, file.size, file.mtimeMs, file.ctimeMs].join(' ');
}

const allowsPacking = ({config}: Repository) =>
	!config.has('gc.packrefs') || config.get('gc.packrefs') === 'notbare' || isEnabled(config, 'gc.packRefs');

/** Once a folder of refs has many loose ones, packs them in the background, as `git gc` would. */
export function packRefsIfDue(repository: Repository, folder: string, maxLoose = maxLooseRefs): void {
	if (allowsPacking(repository) && looseRefs(repository, folder).length > maxLoose) {
		const child = startGit({root: repository.commonDirectory}, ['pack-refs', '--all'], {}, 'ignore');
		child.on('error', () => undefined).unref();
	}
}

/** Changes when a ref in one of these folders does, unless the file system's clock is too coarse to tell. */
export const refsStamp = ({commonDirectory}: Repository, folders: readonly string[]) =>
	['packed-refs', 'reftable', ...folders].map(name => inspect(path.join(commonDirectory, name))?.mtimeMs).join(' ');
