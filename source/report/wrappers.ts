import type {Repository} from '../git/repository.js';
import type {WrappersOutcome} from '../setup/init.js';
import type {Activation} from '../setup/shell/activation.js';
import {shownPath} from '../setup/shown-path.js';
import {shimsFolder} from '../setup/wrappers/wrappers.js';

export const direnvLine = `PATH_add ${shimsFolder}`;

export function wrapperLines(repository: Repository, {written, removed, blocked}: WrappersOutcome): string[] {
	const lines: string[] = [];
	if (written.length > 0) {
		const where = blocked.length > 0 ? '' : ` in ${shimsFolder}`;
		lines.push(`Wrapped ${written.join(', ')}${where}.`);
	}

	if (removed.length > 0) {
		lines.push(`Removed the wrappers of agents that are no longer set up: ${removed.join(', ')}.`);
	}

	for (const file of blocked) {
		const path = shownPath(repository, file);
		lines.push(`Left ${path}, which git ait did not make. Shell activation does not use it.`);
	}

	return lines;
}

export function nextStep([name]: readonly string[], activation: Activation): string {
	if (name === undefined) {
		return 'git ait run --intent "What to do" -- COMMAND';
	}

	if (activation === 'inactive') {
		return `git ait shell install, so that each run of ${name} here gets a worktree of its own`;
	}

	return `type ${name} as usual; each run here is an attempt`;
}
