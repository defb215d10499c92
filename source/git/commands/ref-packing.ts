// Git reads a loose ref from a file of its own, and a packed one from a line. Only names, sizes and times are looked at
// here: what a ref holds is always asked of git.
import path from 'node:path';
import {inspect, listDirectory} from '../../system/files/read.js';
import type {Repository} from '../repository.js';
import {startGit} from '../run.js';
import {isEnabled} from './config.js';

const mostLoose = 50;

/** The names in one folder of refs that have a file of their own. */
export const looseRefs = ({commonDirectory}: Repository, folder: string) => listDirectory(path.join(commonDirectory, folder)).filter(name => !name.endsWith('.lock'));

/** Changes whenever a packed ref does, as git itself counts on. Nothing while they are too few to take any time. */
export function packedStamp({commonDirectory}: Repository): string | undefined {
	const file = inspect(path.join(commonDirectory, 'packed-refs'));
	return file && file.size > 50_000 ? [file.ino, file.size, file.mtimeMs, file.ctimeMs].join(' ') : undefined;
}

/** Once a folder of refs has many loose ones, packs them in the background, as `git gc` would. */
export function packRefsIfDue(repository: Repository, folder: string, most = mostLoose): void {
	const isAllowed = !repository.config.has('gc.packrefs') || repository.config.get('gc.packrefs') === 'notbare' || isEnabled(repository.config, 'gc.packRefs');
	if (isAllowed && looseRefs(repository, folder).length > most) {
		startGit({root: repository.commonDirectory}, ['pack-refs', '--all'], {}, 'ignore').on('error', () => undefined).unref();
	}
}

/** Changes when a ref in one of these folders does, unless the file system's clock is too coarse to tell. */
export const refsStamp = ({commonDirectory}: Repository, folders: readonly string[]) => ['packed-refs', 'reftable', ...folders].map(name => inspect(path.join(commonDirectory, name))?.mtimeMs).join(' ');
