// Commits that go on the user's branch are theirs: their identity, their signature, and their hooks' approval.
import {isEnabled} from '../../git/commands/config.js';
import {commitAsUser} from '../../git/commands/commit-tree.js';
import {
	effectiveSignature, formatIdentity, placeholder, type Signature,
} from '../../git/commands/identity.js';
import {mergeTrees} from '../../git/commands/merge-tree.js';
import type {Checkout, Repository} from '../../git/repository.js';
import {GitError} from '../../git/run.js';
import type {Project} from '../project.js';
import {
	hasCommitHooks, withCommitHooks, type Draft, type RunHooks,
} from './commit-hooks.js';
import {held, type Held} from './obstacles.js';
import type {Step} from './replay.js';

export type Committed = {kind: 'committed'; commits: string[]; tree: string};

type CommitRequest = {
	/** The branch that the commits are for, or `HEAD`. */
	ref: string;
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
	hasHooksToRun: boolean;
};

/** Nothing if git does not know who the user is. */
async function readCommitSettings(repository: Repository, request: CommitRequest): Promise<CommitSettings | undefined> {
	const [author, committer, hasHooksToRun] = await Promise.all([
		effectiveSignature(repository, 'author'),
		effectiveSignature(repository, 'committer'),
		request.runsHooks && hasCommitHooks(request.checkout),
	]);
	if (!author || !committer) {
		return undefined;
	}

	return {
		author,
		committer,
		isSigned: isEnabled(repository.config, 'commit.gpgSign'),
		hasHooksToRun,
	};
}

/** The author, unless it is the stand-in for a user without an identity. */
const realAuthor = (author: Signature | undefined) => author?.email === placeholder.email ? undefined : author;

/** The attempt's own commits, if the user would have made just these. */
function reuseOriginals(steps: readonly Step[], settings: CommitSettings): Committed | undefined {
	const last = steps.at(-1);
	if (!last || settings.isSigned || settings.hasHooksToRun) {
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

async function commitDraft(repository: Repository, settings: CommitSettings, draft: Draft): Promise<string | Held> {
	try {
		return await commitAsUser(repository, {...settings, ...draft, parents: [draft.parent]});
	} catch (error) {
		if (settings.isSigned && error instanceof GitError) {
			return held({kind: 'signing', output: error.stderr.trim()});
		}

		throw error;
	}
}

async function commitEach(
	repository: Repository,
	settings: CommitSettings,
	{onto, steps}: CommitRequest,
	runHooks?: RunHooks,
): Promise<Committed | Held> {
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
		const tree = carried.kind === 'clean' ? carried.tree : step.tree;
		// The hooks have made this step's change already, so it would be an empty commit.
		if (tree === previous.committedTree && step.tree !== previous.plannedTree) {
			previous = {plannedTree: step.tree, committedTree: tree};
			continue;
		}

		const planned = {
			tree,
			parent: commits.at(-1) ?? onto,
			message: step.message,
			author: realAuthor(step.author) ?? settings.author,
		};
		const draft = runHooks ? await runHooks(planned) : planned;
		if ('kind' in draft) {
			return draft;
		}

		const commit = await commitDraft(repository, settings, draft);
		if (typeof commit !== 'string') {
			return commit;
		}

		commits.push(commit);
		previous = {plannedTree: step.tree, committedTree: draft.tree};
	}

	return {kind: 'committed', commits, tree: previous.committedTree};
}

/** The commits for one or more steps: the attempt's own where they will do, and new ones otherwise. No branch moves. */
export async function makeCommits(project: Project, request: CommitRequest): Promise<Committed | Held> {
	const {repository} = project;
	const settings = await readCommitSettings(repository, request);
	if (!settings) {
		return held({kind: 'identity'});
	}

	const originals = reuseOriginals(request.steps, settings);
	if (originals) {
		return originals;
	}

	return settings.hasHooksToRun
		? withCommitHooks(project, request, async runHooks => commitEach(repository, settings, request, runHooks))
		: commitEach(repository, settings, request);
}
