// Commits that go on the user's branch are theirs: their identity, their signature, and their hooks' approval.
import fs from 'node:fs';
import path from 'node:path';
import {isEnabled} from '../../git/commands/config.js';
import {hasHook, runHook} from '../../git/commands/hook-run.js';
import {commitAsUser} from '../../git/commands/commit-tree.js';
import {hooksDirectory} from '../../git/commands/hooks-path.js';
import {
	effectiveSignature, formatIdentity, identityEnvironment, placeholder, type Signature,
} from '../../git/commands/identity.js';
import {indexPath, writeTree} from '../../git/commands/index-file.js';
import {forceCheckout} from '../../git/commands/checkout.js';
import {refreshIndex} from '../../git/commands/update-index.js';
import {mergeTrees} from '../../git/commands/merge-tree.js';
import {anything, updateRefs} from '../../git/commands/refs.js';
import type {Checkout, Repository} from '../../git/repository.js';
import {GitError} from '../../git/run.js';
import {decodeBytes, encodeText} from '../../system/text/bytes.js';
import {withHookWorktree} from '../../workspace/scratch.js';
import type {Project} from '../project.js';
import {held, type Held} from './obstacles.js';
import type {Step} from './replay.js';

export type Committed = {kind: 'committed'; commits: string[]; tree: string};

type CommitRequest = {
	onto: string;
	steps: readonly Step[];
	/** The checkout whose hooks apply. */
	checkout: Checkout;
	runsHooks: boolean;
};

type CommitSettings = {
	author: Signature;
	committer: Signature;
	isSigned: boolean;
	/** Absent if no commit hook is to run. */
	hooksFolder: string | undefined;
};

/** A commit before it is made. */
type Draft = {tree: string; message: string; author: Signature};

/** The user's hooks, and the throw-away worktree in which they run. */
type Hooks = {folder: string; scratch: Checkout};

const commitHooks = ['pre-commit', 'prepare-commit-msg', 'commit-msg'];

/** Nothing if git does not know who the user is. */
async function readCommitSettings(repository: Repository, request: CommitRequest): Promise<CommitSettings | undefined> {
	const [author, committer, folder] = await Promise.all([
		effectiveSignature(repository, 'author'),
		effectiveSignature(repository, 'committer'),
		hooksDirectory(request.checkout),
	]);
	if (!author || !committer) {
		return undefined;
	}

	const hasHooksToRun = request.runsHooks && commitHooks.some(name => hasHook(folder, name));
	return {
		author,
		committer,
		isSigned: isEnabled(repository.config, 'commit.gpgSign'),
		hooksFolder: hasHooksToRun ? folder : undefined,
	};
}

/** The author, unless it is the stand-in for a user without an identity. */
const realAuthor = (author: Signature | undefined) => author?.email === placeholder.email ? undefined : author;

/** The attempt's own commits, if the user would have made just these. */
function reuseOriginals(steps: readonly Step[], settings: CommitSettings): Committed | undefined {
	const last = steps.at(-1);
	if (!last || settings.isSigned || settings.hooksFolder) {
		return undefined;
	}

	const user = formatIdentity(settings.committer);
	const commits: string[] = [];
	for (const {original} of steps) {
		if (!original || !realAuthor(original.author) || formatIdentity(original.committer) !== user) {
			return undefined;
		}

		commits.push(original.oid);
	}

	return {kind: 'committed', commits, tree: last.tree};
}

/** Runs the hooks on a draft, staged in a worktree whose HEAD is its parent. They may change its files and message. */
async function runCommitHooks({notify}: Project, {folder, scratch}: Hooks, draft: Draft): Promise<Draft | Held> {
	const messageFile = path.join(scratch.gitDirectory, 'COMMIT_EDITMSG');
	const environment = {
		...identityEnvironment('AUTHOR', draft.author),
		GIT_INDEX_FILE: indexPath(scratch),
		GIT_EDITOR: ':',
	};
	await forceCheckout(scratch, draft.tree);
	await refreshIndex(scratch);
	fs.writeFileSync(messageFile, encodeText(draft.message));

	// The order and the arguments are those of `git commit -m`.
	const calls = [
		{hook: 'pre-commit', hookArguments: []},
		{hook: 'prepare-commit-msg', hookArguments: [messageFile, 'message']},
		{hook: 'commit-msg', hookArguments: [messageFile]},
	];
	for (const {hook, hookArguments} of calls) {
		const {passed, output} = await runHook(scratch, folder, [hook, ...hookArguments], environment);
		if (!passed) {
			return held({kind: 'hook', hook, output});
		}

		if (output !== '') {
			notify(output);
		}
	}

	return {...draft, tree: await writeTree(scratch), message: decodeBytes(fs.readFileSync(messageFile))};
}

async function commitDraft(
	repository: Repository,
	settings: CommitSettings,
	draft: Draft,
	parent: string,
): Promise<string | Held> {
	try {
		return await commitAsUser(repository, {...settings, ...draft, parents: [parent]});
	} catch (error) {
		if (settings.isSigned && error instanceof GitError) {
			return held({kind: 'signing', output: error.stderr.trim()});
		}

		throw error;
	}
}

async function commitEach(
	project: Project,
	settings: CommitSettings,
	{onto, steps}: CommitRequest,
	hooks?: Hooks,
): Promise<Committed | Held> {
	const {repository} = project;
	const commits: string[] = [];
	// Both start the same, so the first step has nothing to carry over.
	let previous = {plannedTree: '', committedTree: ''};
	for (const step of steps) {
		// What a formatter in a hook did to one commit carries over into the next.
		const carried = await mergeTrees(repository, {
			base: previous.plannedTree,
			ours: previous.committedTree,
			theirs: step.tree,
		});
		const planned = {
			tree: carried.kind === 'clean' ? carried.tree : step.tree,
			message: step.message,
			author: realAuthor(step.author) ?? settings.author,
		};
		const draft = hooks ? await runCommitHooks(project, hooks, planned) : planned;
		if ('kind' in draft) {
			return draft;
		}

		const commit = await commitDraft(repository, settings, draft, commits.at(-1) ?? onto);
		if (typeof commit !== 'string') {
			return commit;
		}

		commits.push(commit);
		previous = {plannedTree: step.tree, committedTree: draft.tree};
		if (hooks) {
			// The hooks must see only the next step's change as staged.
			await updateRefs(hooks.scratch, [{ref: 'HEAD', to: commit, from: anything}]);
		}
	}

	return {kind: 'committed', commits, tree: previous.committedTree};
}

/** The commits for one or more steps: the attempt's own where they will do, and new ones otherwise. No branch moves. */
export async function makeCommits(project: Project, request: CommitRequest): Promise<Committed | Held> {
	const settings = await readCommitSettings(project.repository, request);
	if (!settings) {
		return held({kind: 'identity'});
	}

	const originals = reuseOriginals(request.steps, settings);
	if (originals) {
		return originals;
	}

	const folder = settings.hooksFolder;
	if (!folder) {
		return commitEach(project, settings, request);
	}

	return withHookWorktree(project.repository, await project.settings(), request.onto, async scratch =>
		commitEach(project, settings, request, {folder, scratch}));
}

/** Tells the user's post-commit hook that commits have landed. As in git, it cannot change the outcome. */
export async function runPostCommitHook({notify}: Project, checkout: Checkout): Promise<void> {
	const {output} = await runHook(checkout, await hooksDirectory(checkout), ['post-commit'], {AIT_LANDING: '1'});
	if (output !== '') {
		notify(output);
	}
}
