import process from 'node:process';

export type Environment = Record<string, string | undefined>;

// Git sets these for hooks and aliases. Passed on, they would point a command in a workspace at the user's checkout.
const repositoryVariables = new Set([
	'GIT_DIR',
	'GIT_WORK_TREE',
	'GIT_COMMON_DIR',
	'GIT_INDEX_FILE',
	'GIT_PREFIX',
	'GIT_IMPLICIT_WORK_TREE',
	'GIT_REFLOG_ACTION',
]);

let inherited: Environment | undefined;

/** This process's environment, without anything that ties git to one checkout. */
export function neutralEnvironment(): Environment {
	inherited ??= Object.fromEntries(Object.entries(process.env).filter(([name]) => !repositoryVariables.has(name)));
	return inherited;
}

/** Keeps these variables from every command that is started from now on. */
export function withholdVariables(...names: string[]): void {
	inherited = Object.fromEntries(Object.entries(neutralEnvironment()).filter(([name]) => !names.includes(name)));
}
