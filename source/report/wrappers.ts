import type {Repository} from '../git/repository.js';
import type {WrappersOutcome} from '../setup/init.js';
import type {Activation} from '../setup/shell/activation.js';
import {shownPath} from '../setup/shown-path.js';
import {shimsFolder} from '../setup/wrappers/wrappers.js';

export const direnvLine = `PATH_add ${shimsFolder}`;

export const wrapperLines = (repository: Repository, {written, removed, blocked}: WrappersOutcome) => [
	...(written.length > 0 ? [`Wrapped ${written.join(', ')}${blocked.length > 0 ? '' : ` in ${shimsFolder}`}.`] : []),
	...(removed.length > 0 ? [`Removed the wrappers of agents that are no longer set up: ${removed.join(', ')}.`] : []),
	...blocked.map(file => `Left ${shownPath(repository, file)}, which git ait did not make. Shell activation does not use it.`),
];

export function nextStep([name]: readonly string[], activation: Activation): string {
	if (name === undefined) {
		return 'git ait run --intent "What to do" -- COMMAND';
	}

	return activation === 'inactive' ? `git ait shell install, so that each run of ${name} here is an attempt` : `type ${name} as usual; each run here is an attempt`;
}
