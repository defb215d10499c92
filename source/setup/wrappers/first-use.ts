import type {Project} from '../../attempts/project.js';
import {statePath, type Repository} from '../../git/repository.js';
import {exists} from '../../system/files/read.js';
import {writeAtomically} from '../../system/files/write.js';
import {isWrapper, programsOnPath} from './agent-programs.js';

export const toldOfWrappersPath = (repository: Repository) => statePath(repository, 'told-of-wrappers');

/** Whoever types `claude` and gets an attempt may not know why. They are told once in each clone. */
export function tellOfWrapperOnce({repository, notify}: Project, [name]: readonly string[]): void {
	const toldFile = toldOfWrappersPath(repository);
	const [program] = name === undefined || exists(toldFile) ? [] : programsOnPath(name);
	if (program !== undefined && isWrapper(program)) {
		writeAtomically(toldFile, '');
		notify(`git ait wraps ${name}. To turn that off: AIT_DISABLE=1 ${name}, or for good: git ait shell uninstall`);
	}
}
