// Fetches programs from conda-forge with micromamba, once.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';

const cacheHome = process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache');

/** Returns the folder that has the programs, or nothing if they could not be installed. */
export function installFromConda(packages) {
	const prefix = path.join(cacheHome, 'git-ait', packages.join('-').replaceAll('=', ''));
	const bin = path.join(prefix, 'bin');
	// Written last, so that an install that was cut short is done again.
	const receipt = path.join(prefix, '.installed');
	if (fs.existsSync(receipt)) {
		return bin;
	}

	console.error(`Installing ${packages.join(', ')} from conda-forge in ${prefix}…`);
	fs.rmSync(prefix, {recursive: true, force: true});
	const flags = ['--yes', '--quiet', '--prefix', prefix, '--override-channels', '--channel', 'conda-forge'];
	const {status, error} = spawnSync('micromamba', ['create', ...flags, ...packages], {stdio: ['ignore', process.stderr, process.stderr]});
	if (status !== 0) {
		console.error(error?.code === 'ENOENT' ? 'This suite needs micromamba, which is not on PATH.' : 'Could not install them; the reason is above.');
		return undefined;
	}

	fs.writeFileSync(receipt, '');
	return bin;
}
