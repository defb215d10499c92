import path from 'node:path';
import process from 'node:process';
import {Failure} from '../system/failure.js';
import {exists} from '../system/files/read.js';
import {isEnabled, readConfig, type GitConfig} from './commands/config.js';
import {GitError, runGit, type Place} from './run.js';

/** The current folder is not in any repository. */
export class NoRepository extends Failure {}

/** A folder of checked-out files, with the git folder that holds its HEAD and index. */
export type Checkout = {root: string; gitDirectory: string};

/** The repository, seen from the checkout that the command was started in. */
export type Repository = Checkout & {
	/** The git folder that all worktrees share. */
	commonDirectory: string;
	/** The top of the main checkout, which differs from `root` in a linked worktree. */
	mainRoot: string;
	/** The subfolder that the user stands in, with a trailing slash unless empty. */
	prefix: string;
	/** The hash that object ids are made with: `sha1` or `sha256`. */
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

	// A submodule's git folder names its checkout.
	const configured = config.get('core.worktree');
	if (configured) {
		return path.resolve(commonDirectory, configured);
	}

	// Worktrees of a bare repository have no main checkout.
	const hasMainCheckout = path.basename(commonDirectory) === '.git' && !isEnabled(config, 'core.bare');
	return hasMainCheckout ? path.dirname(commonDirectory) : root;
}

function currentFolder(): string {
	try {
		return process.cwd();
	} catch (error) {
		throw new Failure('The current folder no longer exists; change to one that does.', {cause: error});
	}
}

/** Git answers each with a line, in this order, but for `--path-format`. The prefix is last: it may span lines. */
const questions = [
	'--is-bare-repository',
	'--path-format=absolute',
	'--show-toplevel',
	'--git-dir',
	'--git-common-dir',
	'--show-object-format',
	'--show-prefix',
];

async function findRepository(directory = currentFolder()): Promise<Repository> {
	const place = {root: directory};
	// `git --git-dir … ait` and hooks say through these which repository is meant.
	const environment = {GIT_DIR: process.env.GIT_DIR, GIT_WORK_TREE: process.env.GIT_WORK_TREE};
	const [{exitCode, stdout, stderr}, config] = await Promise.all([
		runGit(place, ['rev-parse', ...questions], {environment, allow: 'any'}),
		readConfig(place, {environment, allow: 'any'}),
	]);
	const answers = stdout.toString().slice(0, -1).split('\n');
	const [isBare, root = '', gitDirectory = '', commonDirectory = '', objectFormat = '', ...prefixLines] = answers;
	if (exitCode !== 0) {
		throw explainFailure(stderr, isBare === 'true');
	}

	if (!exists(commonDirectory)) {
		const needs = 'git 2.39 or later, and a repository whose path is UTF-8 without line breaks';
		throw new Failure(`Cannot work here: git ait needs ${needs}.`);
	}

	return {
		root,
		gitDirectory,
		commonDirectory,
		objectFormat,
		config,
		prefix: prefixLines.join('\n'),
		mainRoot: findMainRoot({root, gitDirectory}, commonDirectory, config),
	};
}

let preloaded: Promise<Repository> | undefined;

/** Has git look for the repository around the current folder while the command that needs it is still being loaded. */
export function foreseeRepository(): void {
	preloaded = findRepository();
	// Whoever opens the repository gets the error. A command that never does should not end on it.
	preloaded.catch(() => undefined);
}

/** The repository around a folder, the current one by default. */
export async function openRepository(directory?: string): Promise<Repository> {
	const found = directory === undefined && preloaded ? preloaded : findRepository(directory);
	preloaded = undefined;
	return found;
}

export function mainCheckout(repository: Repository): Place {
	const {root, mainRoot, commonDirectory} = repository;
	return root === mainRoot ? repository : {root: mainRoot, gitDirectory: commonDirectory};
}

/** A path under our folder of caches, locks and liveness files, none of which is history. */
export const statePath = (repository: Repository, ...parts: string[]) =>
	path.join(repository.commonDirectory, 'ait', ...parts);

/** A path or glob as typed in the current folder, from the top of the repository. */
export const fromTop = ({root, prefix}: Repository, glob: string) =>
	path.relative(root, path.resolve(root, prefix, glob)) || '.';
