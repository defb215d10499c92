// Making commits on the user's behalf: with their hooks, their identity and their signature.
import path from 'node:path';
import {isExecutable} from '../../system/files/read.js';
import type {Environment} from '../../system/process/environment.js';
import type {Commit} from '../objects/formats.js';
import {git, runGit, type Place} from '../run.js';
import {identityEnvironment, type Signature} from './identity.js';

/** The folder that git takes this checkout's hooks from. */
export const hooksDirectory = async (place: Place) => git(place, ['rev-parse', '--path-format=absolute', '--git-path', 'hooks'], {asUser: true, isQuiet: true});

export const hasHook = (directory: string, name: string) => isExecutable(path.join(directory, name));

export type HookResult = {passed: boolean; output: string};

/** Runs a hook of `directory` as git would in `place`. A missing hook passes. */
export async function runHook(place: Place, directory: string, [name, ...arguments_]: [string, ...string[]], environment?: Environment): Promise<HookResult> {
	if (!hasHook(directory, name)) {
		return {passed: true, output: ''};
	}

	// Git finds the repository from the folder. A GIT_WORK_TREE from us would reach the hook, and mislead the tools in it.
	const {exitCode, stderr} = await runGit({root: place.root}, ['hook', 'run', name, '--', ...arguments_], {
		asUser: true, allow: 'any', config: [`core.hooksPath=${directory}`], environment,
	});
	return {passed: exitCode === 0, output: stderr.trimEnd()};
}

export type UserCommit = Pick<Commit, 'tree' | 'parents' | 'message'> & {author: Signature; committer: Signature; isSigned: boolean};

export async function commitAsUser(place: Place, {tree, parents, message, author, committer, isSigned}: UserCommit): Promise<string> {
	return git(place, ['commit-tree', isSigned ? '-S' : '--no-gpg-sign', ...parents.flatMap(parent => ['-p', parent]), tree], {
		asUser: true,
		input: message,
		config: ['i18n.commitEncoding=UTF-8'],
		environment: {...identityEnvironment('AUTHOR', author), ...identityEnvironment('COMMITTER', committer)},
	});
}
