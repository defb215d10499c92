// Runs the user's commit hooks as `git commit` would: on the target branch, with the commit staged. They run in a
// throw-away worktree with a stand-in for the repository, so that they change neither the branch nor the checkout.
import fs from 'node:fs';
import path from 'node:path';
import {forceCheckout} from '../../git/commands/checkout.js';
import {hasAnyHook, runHook} from '../../git/commands/hook-run.js';
import {defaultHooksFolder, hooksDirectory} from '../../git/commands/hooks-path.js';
import {identityEnvironment, type Signature} from '../../git/commands/identity.js';
import {copyIndex, indexPath, writeTree} from '../../git/commands/index-file.js';
import {keepTree, setStandInHead, withStandIn} from '../../git/commands/stand-in-repository.js';
import {refreshIndex} from '../../git/commands/update-index.js';
import {readObjects} from '../../git/objects/cat-file.js';
import type {Checkout, Repository} from '../../git/repository.js';
import {isWithin} from '../../system/files/paths.js';
import {isExecutable, readText} from '../../system/files/read.js';
import type {Environment} from '../../system/process/environment.js';
import {decodeBytes, encodeText} from '../../system/text/bytes.js';
import {withHookWorktree} from '../../workspace/scratch.js';
import type {Project} from '../project.js';
import {held, type Held} from './obstacles.js';

/** A commit before it is made. */
export type Draft = {tree: string; parent: string; message: string; author: Signature};

/** Runs the hooks on a draft. They may change its files and its message, or refuse it. */
export type RunHooks = (draft: Draft) => Promise<Draft | Held>;

type HookRequest = {
	/** The checkout whose hooks apply. */
	checkout: Checkout;
	/** The branch that the commits are for, or `HEAD`. */
	ref: string;
	onto: string;
};

/** Where the hooks run. */
type Stage = HookRequest & {folder: string; scratch: Checkout; standIn: Checkout; environment: Environment};

const commitHooks = ['pre-commit', 'prepare-commit-msg', 'commit-msg'];

export const hasCommitHooks = async (checkout: Checkout) =>
	hasAnyHook(checkout, await hooksDirectory(checkout), commitHooks);

const readHook = (file: string) => isExecutable(file) ? readText(file) : undefined;

/**
Many hooks find the project from their own path, and have to find the stand-in. So its copies of them run, unless the
attempt has changed those: it does not get to choose the hooks that judge it.
*/
async function folderToRunFrom(repository: Repository, stage: Stage, draft: Draft): Promise<string> {
	const {folder, checkout, standIn, onto} = stage;
	if (folder === defaultHooksFolder(repository)) {
		return path.join(standIn.gitDirectory, 'hooks');
	}

	if (!isWithin(folder, checkout.root)) {
		return folder;
	}

	const fromTop = path.relative(checkout.root, folder);
	const [before, after] = await readObjects(repository, [`${onto}:${fromTop}`, `${draft.tree}:${fromTop}`], 0);
	const isTrackedAndUntouched = before !== undefined && before.oid === after?.oid;
	// The user may have edits to a hook that are not committed.
	const copy = path.join(standIn.root, fromTop);
	const isSame = (name: string) => readHook(path.join(copy, name)) === readHook(path.join(folder, name));
	return isTrackedAndUntouched && commitHooks.every(name => isSame(name)) ? copy : folder;
}

async function stageDraft({scratch, standIn, ref}: Stage, draft: Draft): Promise<void> {
	await forceCheckout(scratch, draft.tree);
	await refreshIndex(scratch);
	copyIndex(indexPath(scratch), indexPath(standIn));
	setStandInHead(standIn, ref, draft.parent);
}

async function runOnDraft({repository, notify}: Project, stage: Stage, draft: Draft): Promise<Draft | Held> {
	const {standIn} = stage;
	const messageFile = path.join(standIn.gitDirectory, 'COMMIT_EDITMSG');
	const environment = {
		...stage.environment,
		...identityEnvironment('AUTHOR', draft.author),
		GIT_INDEX_FILE: indexPath(standIn),
		GIT_EDITOR: ':',
	};
	await stageDraft(stage, draft);
	fs.writeFileSync(messageFile, encodeText(draft.message));

	// The order and the arguments are those of `git commit -m`.
	const calls = [
		{hook: 'pre-commit', hookArguments: []},
		{hook: 'prepare-commit-msg', hookArguments: [messageFile, 'message']},
		{hook: 'commit-msg', hookArguments: [messageFile]},
	];
	const folder = await folderToRunFrom(repository, stage, draft);
	for (const {hook, hookArguments} of calls) {
		const {passed, output} = await runHook(standIn, folder, [hook, ...hookArguments], environment);
		if (!passed) {
			return held({kind: 'hook', hook, output});
		}

		if (output !== '') {
			notify(output);
		}
	}

	const tree = await writeTree(standIn);
	await keepTree(repository, standIn, {tree, known: draft.tree});
	return {...draft, tree, message: decodeBytes(fs.readFileSync(messageFile))};
}

/** Sets up a place for the hooks, in which `work` runs them on each of its commits. */
export async function withCommitHooks<T>(
	project: Project,
	request: HookRequest,
	work: (runHooks: RunHooks) => Promise<T>,
): Promise<T> {
	const {repository, notify} = project;
	const {checkout, onto} = request;
	const folder = await hooksDirectory(checkout);
	const settings = await project.settings();
	return withHookWorktree(repository, settings, {commit: onto, notify}, async (scratch, environment) =>
		withStandIn(repository, {worktree: scratch, checkout}, async standIn => {
			const stage = {
				...request, folder, scratch, standIn, environment,
			};
			return work(async draft => runOnDraft(project, stage, draft));
		}));
}

/** Tells the user's post-commit hook that commits have landed. As in git, it cannot change the outcome. */
export async function runPostCommitHook({notify}: Project, checkout: Checkout): Promise<void> {
	const {output} = await runHook(checkout, await hooksDirectory(checkout), ['post-commit'], {AIT_LANDING: '1'});
	if (output !== '') {
		notify(output);
	}
}
