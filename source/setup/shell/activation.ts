import path from 'node:path';
import process from 'node:process';
import type {Repository} from '../../git/repository.js';
import {realPath} from '../../system/files/read.js';
import {isWrapper, programsOnPath} from '../wrappers/agent-programs.js';
import {shimFolders} from '../wrappers/wrappers.js';
import {hasShellKey} from './key.js';

/** `pending`: the shell has our hook, and puts the wrappers first on PATH at its next prompt. */
export type Activation = 'active' | 'pending' | 'inactive';

/** Whether typing this name in the shell that started us reaches this repository's wrapper. */
function isActive(repository: Repository, name: string): boolean {
	const [first] = programsOnPath(name);
	if (first === undefined || !isWrapper(first)) {
		return false;
	}

	return shimFolders(repository).some(folder => realPath(folder) === realPath(path.dirname(first)));
}

export function activationOf(repository: Repository, names: readonly string[]): Activation {
	if (names.every(name => isActive(repository, name))) {
		return 'active';
	}

	return process.env.AIT_SHELL && hasShellKey(repository) ? 'pending' : 'inactive';
}
