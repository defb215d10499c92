import path from 'node:path';
import process from 'node:process';
import {Failure} from '../system/failure.js';
import {exists} from '../system/files/read.js';
import {isEnabled, readConfig, type GitConfig} from './commands/config.js';
import {GitError, runGit} from './run.js';

/** The current folder is not in any repository. */
export class NoRepository extends Failure {}

/** A folder of checked-out files, with the git folder that holds its HEAD and index. */
export type Checkout = {root: string; gitDirectory: string};

/** The repository, seen from the checkout that the command was started in. */
export type Repository = Checkout & {
	/** The git folder that all worktrees share. */
	commonDirectory: string;
	mainRoot: string;
	/** The subfolder that the user stands in, with a trailing slash unless empty. */
	prefix: string;
	objectFormat: string;
	config: GitConfig;
};

function explainFailure(stderr: string, isBare: boolean): Failure {
	if (isBare) {
		return new Failure('This is a bare repository; run git ait in a clone that has files checked out.');
	}

	if (stderr.includes('not a git repository')) {
		return new NoRepository('Not in a git repository; change to one, or make one with git init.');
	}

	return stderr.includes('must be run in a work tree')
		? new Failure('This is inside the git folder; run git ait among the checked-out files.')
		: new GitError('rev-parse', stderr);
}

function findMainRoot({root, gitDirectory}: Checkout, commonDirectory: string, config: GitConfig): string {
	if (gitDirectory === commonDirectory) {
		return root;
	}

	// A submodule's git folder names its checkout. Worktrees of a bare repository have no main one.
	const configured = config.get('core.worktree');
	if (configured) {
		return path.resolve(commonDirectory, configured);
	}

	return path.basename(commonDirectory) === '.git' && !isEnabled(config, 'core.bare') ? path.dirname(commonDirectory) : root;
}

function currentFolder(): string {
	try {
		return process.cwd();
	} catch (error) {
		throw new Failure('The current folder no longer exists; change to one that does.', {cause: error});
	}
}

async function findRepository(directory = currentFolder()): Promise<Repository> {
	const place = {root: directory};
	// `git --git-dir … ait` and hooks say through these which repository is meant.
	const environment = {GIT_DIR: process.env.GIT_DIR, GIT_WORK_TREE: process.env.GIT_WORK_TREE};
	const questions = ['--is-bare-repository', '--path-format=absolute', '--show-toplevel', '--git-dir', '--git-common-dir', '--show-object-format', '--show-prefix'];
	const [{exitCode, stdout, stderr}, config] = await Promise.all([
		runGit(place, ['rev-parse', ...questions], {environment, allow: 'any'}),
		readConfig(place, {environment, allow: 'any'}),
	]);
	const [bare, root = '', gitDirectory = '', commonDirectory = '', objectFormat = '', ...prefix] = stdout.toString().slice(0, -1).split('\n');
	if (exitCode !== 0) {
		throw explainFailure(stderr, bare === 'true');
	}

	if (!exists(commonDirectory)) {
		throw new Failure('Cannot work here: git ait needs git 2.39 or later, and a repository whose path is UTF-8 without line breaks.');
	}

	return {
		root, gitDirectory, commonDirectory, objectFormat, config,
		prefix: prefix.join('\n'),
		mainRoot: findMainRoot({root, gitDirectory}, commonDirectory, config),
	};
}

let foreseen: Promise<Repository> | undefined;

/** Has git look for the repository around the current folder while the command that will ask for it is being loaded. */
export function foreseeRepository(): void {
	foreseen = findRepository();
	foreseen.catch(() => undefined);
}

export async function openRepository(directory?: string): Promise<Repository> {
	const found = (directory === undefined ? foreseen : undefined) ?? findRepository(directory);
	foreseen = undefined;
	return found;
}

/** A path under our folder of caches, locks and liveness files, none of which is history. */
export const statePath = (repository: Repository, ...parts: string[]) => path.join(repository.commonDirectory, 'ait', ...parts);

/** A path or glob as typed in the current folder, from the top of the repository. */
export const fromTop = ({root, prefix}: Repository, glob: string) => path.relative(root, path.resolve(root, prefix, glob)) || '.';
