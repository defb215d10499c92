// Commits that go on the user's branch are theirs: their identity, their signature, and their hooks' approval.
import fs from 'node:fs';
import path from 'node:path';
import {isEnabled} from '../../git/commands/config.js';
import {
	commitAsUser, hasHook, hooksDirectory, runHook,
} from '../../git/commands/hook-run.js';
import {
	effectiveSignature, formatIdentity, identityEnvironment, placeholder, type Signature,
} from '../../git/commands/identity.js';
import {
	forceCheckout, indexPath, refreshIndex, writeTree,
} from '../../git/commands/index-file.js';
import {mergeTrees} from '../../git/commands/merge-tree.js';
import {anything, updateRefs} from '../../git/commands/refs.js';
import type {Checkout} from '../../git/repository.js';
import {GitError} from '../../git/run.js';
import {decodeBytes, encodeText} from '../../system/text/bytes.js';
import {withHookWorktree} from '../../workspace/scratch.js';
import type {Project} from '../project.js';
import {held, type Held} from './obstacles.js';
import type {Step} from './replay.js';

export type Committed = {kind: 'committed'; commits: string[]; tree: string};

type Customs = {author: Signature; committer: Signature; isSigned: boolean; hooks: string | undefined};

type Draft = {tree: string; message: string; author: Signature};

const commitHooks = ['pre-commit', 'prepare-commit-msg', 'commit-msg'];

async function readCustoms({repository}: Project, checkout: Checkout, verify: boolean): Promise<Customs | undefined> {
	const [author, committer, hooks] = await Promise.all([effectiveSignature(repository, 'author'), effectiveSignature(repository, 'committer'), hooksDirectory(checkout)]);
	return author && committer && {
		author, committer, isSigned: isEnabled(repository.config, 'commit.gpgSign'), hooks: verify && commitHooks.some(name => hasHook(hooks, name)) ? hooks : undefined,
	};
}

const isAnonymous = (author: Signature | undefined) => author === undefined || author.email === placeholder.email;

const canStand = ({original}: Step, customs: Customs) =>
	original !== undefined && !customs.isSigned && !customs.hooks && !isAnonymous(original.author) && formatIdentity(original.committer) === formatIdentity(customs.committer);

/** Puts a draft before the hooks, staged in a worktree whose HEAD is its parent. They may change its files and message. */
async function submitToHooks({notify}: Project, scratch: Checkout, hooks: string, draft: Draft): Promise<Draft | Held> {
	const messageFile = path.join(scratch.gitDirectory, 'COMMIT_EDITMSG');
	const environment = {...identityEnvironment('AUTHOR', draft.author), GIT_INDEX_FILE: indexPath(scratch), GIT_EDITOR: ':'};
	await forceCheckout(scratch, draft.tree);
	await refreshIndex(scratch);
	fs.writeFileSync(messageFile, encodeText(draft.message));
	const calls: Array<[string, ...string[]]> = [['pre-commit'], ['prepare-commit-msg', messageFile, 'message'], ['commit-msg', messageFile]];
	for (const call of calls) {
		const {passed, output} = await runHook(scratch, hooks, call, environment);
		if (!passed) {
			return held({kind: 'hook', hook: call[0], output});
		}

		if (output !== '') {
			notify(output);
		}
	}

	return {...draft, tree: await writeTree(scratch), message: decodeBytes(fs.readFileSync(messageFile))};
}

async function commitEach(project: Project, customs: Customs, {onto, steps}: {onto: string; steps: readonly Step[]}, scratch?: Checkout): Promise<Committed | Held> {
	const {repository} = project;
	const commits: string[] = [];
	let previous = {planned: '', made: ''};
	for (const step of steps) {
		// What a formatter in a hook did to one commit carries over into the next.
		const carried = await mergeTrees(repository, {base: previous.planned, ours: previous.made, theirs: step.tree});
		const planned = {tree: carried.kind === 'clean' ? carried.tree : step.tree, message: step.message, author: isAnonymous(step.author) ? customs.author : step.author!};
		const draft = scratch ? await submitToHooks(project, scratch, customs.hooks!, planned) : planned;
		if ('kind' in draft) {
			return draft;
		}

		try {
			commits.push(await commitAsUser(repository, {...customs, ...draft, parents: [commits.at(-1) ?? onto]}));
		} catch (error) {
			if (customs.isSigned && error instanceof GitError) {
				return held({kind: 'signing', output: error.stderr.trim()});
			}

			throw error;
		}

		previous = {planned: step.tree, made: draft.tree};
		await updateRefs(scratch ?? repository, scratch ? [{ref: 'HEAD', to: commits.at(-1), from: anything}] : []);
	}

	return {kind: 'committed', commits, tree: previous.made};
}

export type CommitRequest = {onto: string; steps: readonly Step[]; checkout: Checkout; verify: boolean};

/** The commits for some steps: the attempt's own where nothing of the user's applies to them, and new ones otherwise. */
export async function makeCommits(project: Project, request: CommitRequest): Promise<Committed | Held> {
	const {steps, onto, checkout, verify} = request;
	const customs = await readCustoms(project, checkout, verify);
	if (!customs) {
		return held({kind: 'identity'});
	}

	if (steps.every(step => canStand(step, customs))) {
		return {kind: 'committed', commits: steps.map(step => step.original!.oid), tree: steps.at(-1)!.tree};
	}

	return customs.hooks
		? withHookWorktree(project.repository, await project.settings(), onto, async scratch => commitEach(project, customs, request, scratch))
		: commitEach(project, customs, request);
}

/** Tells the user's post-commit hook that commits have landed. As in git, it cannot change the outcome. */
export async function announceCommits({notify}: Project, checkout: Checkout): Promise<void> {
	const {output} = await runHook(checkout, await hooksDirectory(checkout), ['post-commit'], {AIT_LANDING: '1'});
	if (output !== '') {
		notify(output);
	}
}
