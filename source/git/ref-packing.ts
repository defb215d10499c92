// Git reads a loose ref from a file of its own, and a packed one from a line. Only sizes are looked at here, as hints.
import path from 'node:path';
import {listDirectory, inspect, exists} from '../system/files.js';
import {isEnabled} from './config.js';
import type {Repository} from './repository.js';
import {startGit} from './run.js';

const mostLoose = 100;

const looseCount = ({commonDirectory}: Repository, folder: string) => listDirectory(path.join(commonDirectory, folder)).length;

/** Whether listing all refs would take noticeably longer than starting git. */
export const hasManyRefs = ({commonDirectory}: Repository) =>
	(inspect(path.join(commonDirectory, 'packed-refs'))?.size ?? 0) > 100_000 || exists(path.join(commonDirectory, 'reftable'));

/** Once a folder of refs has many loose ones, packs them in the background, as `git gc` would. */
export function packRefsIfDue(repository: Repository, folder: string): void {
	const isAllowed = !repository.config.has('gc.packrefs') || repository.config.get('gc.packrefs') === 'notbare' || isEnabled(repository.config, 'gc.packRefs');
	if (isAllowed && looseCount(repository, folder) > mostLoose) {
		startGit({root: repository.commonDirectory}, ['pack-refs', '--all'], {}, 'ignore').on('error', () => undefined).unref();
	}
}

/** Changes when a ref in one of these folders does, unless the file system's clock is too coarse to tell. */
export const refsStamp = ({commonDirectory}: Repository, folders: readonly string[]) =>
	['packed-refs', 'reftable', ...folders].map(name => inspect(path.join(commonDirectory, name))?.mtimeMs).join(' ');
