// Runs the user's hooks, for the commits that we make on their behalf.
import path from 'node:path';
import {isExecutable} from '../../system/files/read.js';
import type {Environment} from '../../system/process/environment.js';
import {runGit, type Place} from '../run.js';

export const hasHook = (directory: string, name: string) => isExecutable(path.join(directory, name));

type HookResult = {passed: boolean; output: string};

/** Runs a hook as git would in `place`: those in git's settings, then the file in `directory`. No hook is a pass. */
export async function runHook(
	place: Place,
	directory: string,
	[name, ...arguments_]: [string, ...string[]],
	environment?: Environment,
): Promise<HookResult> {
	const command = ['hook', 'run', '--ignore-missing', name, '--', ...arguments_];
	// Git finds the repository from the folder. A GIT_WORK_TREE from us would reach the hook and mislead its tools.
	const {exitCode, stderr} = await runGit({root: place.root}, command, {
		asUser: true,
		allow: 'any',
		config: [`core.hooksPath=${directory}`],
		environment,
	});
	return {passed: exitCode === 0, output: stderr.trimEnd()};
}
