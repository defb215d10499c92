// Runs the user's hooks, for what we do on their behalf. A hook is a file, or in newer git a command in the settings.
import path from 'node:path';
import {isExecutable} from '../../system/files/read.js';
import type {Environment} from '../../system/process/environment.js';
import {gitFields, runGit, type Place} from '../run.js';

/** Whether `directory` has this hook as a file. `hasAnyHook` also looks in the settings. */
export const hasHook = (directory: string, name: string) => isExecutable(path.join(directory, name));

/** Whether any of these hooks is a file in `directory`, or is set in the settings of `place`. */
export async function hasAnyHook(place: Place, directory: string, names: readonly string[]): Promise<boolean> {
	if (names.some(name => hasHook(directory, name))) {
		return true;
	}

	const options = {asUser: true, needsNoTerminal: true, allow: [1]};
	const settings = await gitFields(place, ['config', '-z', '--get-regexp', String.raw`^hook\..+\.event$`], options);
	return settings.some(setting => names.some(name => setting.endsWith(`\n${name}`)));
}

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
