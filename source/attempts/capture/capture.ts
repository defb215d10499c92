// Makes what is in a workspace part of the attempt. Refs are moved first and the workspace is tidied second, so a
// crash in between costs nothing.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {changedFiles, type FileChange} from '../../git/commands/diff.js';
import {indexPath, type IndexedCheckout} from '../../git/commands/index-file.js';
import {anything, currentBranch, updateRefs} from '../../git/commands/refs.js';
import {operationInProgress} from '../../git/commands/status.js';
import {writeCommit} from '../../git/objects/batch.js';
import {readCommit} from '../../git/objects/cat-file.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {amendAttempt, combine, type Amendment} from '../../store/records/append.js';
import type {Change} from '../../store/records/events.js';
import {refName} from '../../store/refs/names.js';
import {exists} from '../../system/files/read.js';
import {withSnapshot, type Snapshot} from '../../workspace/snapshot.js';
import {keepSubmoduleCommits} from '../../workspace/submodules.js';
import {commentsInCommits} from '../comment.js';
import type {Project} from '../project.js';
import {saveCheckpoint} from './checkpoints.js';
import {moveSharedCode, reasonToWithhold, scanCode} from './code-sharing.js';
import {
	severedHistory, traceHistory, withoutCopiedFiles, type History,
} from './own-history.js';

const maxListedFiles = 2000;

async function findOutOfScope(scope: readonly string[], files: readonly FileChange[]): Promise<string[] | undefined> {
	const {pathMatcher} = await import('../../query/paths.js');
	const isOwned = pathMatcher(scope);
	const outside = files.flatMap(({path, previousPath}) => previousPath === undefined ? [path] : [previousPath, path]).filter(file => !isOwned(file));
	return outside.length > 0 ? outside.slice(0, 100) : undefined;
}

export async function describeChange({repository}: Project, {scope}: Attempt, {base, head, commits, picked}: History): Promise<Change> {
	const files = await changedFiles(repository, base, head);
	const omitted = files.length - maxListedFiles;
	return {
		base,
		head,
		commits,
		picked: picked?.length ? picked : undefined,
		files: files.slice(0, maxListedFiles),
		omittedFiles: omitted > 0 ? omitted : undefined,
		outOfScope: scope && await findOutOfScope(scope, files),
	};
}

/** What to store for `history` to become the attempt's code. */
export async function codeAmendment(project: Project, attempt: Attempt, history: History): Promise<Amendment> {
	const {store} = project;
	const {base, head} = history;
	const foundations = [...new Set([...attempt.facts.foundations ?? [], attempt.base, base, ...history.foreign])];
	const [change, scan, comments] = await Promise.all([describeChange(project, attempt, history), scanCode(store, base, head), commentsInCommits(project, attempt, history)]);
	const withheld = head === base ? undefined : await reasonToWithhold(store, attempt, foundations, scan);
	const isShared = head !== base && !withheld && !attempt.discarded;
	return {
		events: [{type: 'captured', data: change}, ...comments],
		facts: {
			code: {base, head}, progress: undefined, foundations, withheld, secrets: scan.secrets.length > 0 ? scan.secrets : undefined,
		},
		refs: [{ref: refName('code', attempt.id), to: head, from: anything}, ...await moveSharedCode(store, attempt, isShared ? head : undefined)],
	};
}

/** The attempt as its workspace knows it. A fetched event may name other code, but does not change what is on disk. */
export const asSavedHere = (attempt: Attempt): Attempt => ({...attempt, ...attempt.facts.code});

/** Adds one commit for whatever `tree` has beyond the history's head. */
async function commitRemainder(project: Project, attempt: Attempt, history: History, tree: string): Promise<History> {
	const {repository, store} = project;
	const parent = await readCommit(repository, history.head);
	if (parent.tree === tree) {
		return history;
	}

	// Where HEAD could not be moved last time, the same remainder is still there.
	const earlier = attempt.head === undefined || attempt.head === history.head ? undefined : await readCommit(repository, attempt.head);
	const isRepeat = earlier?.tree === tree && earlier.parents[0] === history.head;
	const requested = process.env.AIT_COMMIT_MESSAGE?.trim();
	const head = isRepeat ? earlier.oid : await writeCommit(repository, {tree, parents: [history.head], message: requested ? await store.redactor.redact(requested) : attempt.intent.title});
	return {...history, head, commits: [...history.commits, head]};
}

/** The history that ends in these files. If HEAD has left the base behind, that is one commit on the base. */
export async function historyOf(project: Project, attempt: Attempt, workspace: Checkout, {head, tree}: Pick<Snapshot, 'head' | 'tree'>): Promise<History> {
	const {rebase} = attempt.facts;
	const rebased = head && rebase ? await traceHistory(workspace, attempt, head, rebase.onto) : undefined;
	// After an aborted rebase onto an ancestor, HEAD descends from both.
	const traced = (head === attempt.head ? undefined : rebased) ?? (head ? await traceHistory(workspace, attempt, head) : undefined);
	const history = traced ? await withoutCopiedFiles(project.repository, workspace, traced) : await severedHistory(workspace, attempt, head);
	return commitRemainder(project, attempt, history, tree);
}

/** Leaves the workspace clean at the captured commit, unless git is in the middle of something there. */
async function adoptCommit(place: IndexedCheckout, from: string | undefined, to: string): Promise<void> {
	const isBusy = ['index.lock', 'HEAD.lock'].some(lock => exists(path.join(place.gitDirectory, lock)));
	if (isBusy || operationInProgress(place)) {
		return;
	}

	if (from !== to) {
		await updateRefs(place, [{ref: 'HEAD', to, from: anything}], 'commit: captured by git ait');
		fs.renameSync(place.indexFile, indexPath(place));
	} else if (await currentBranch(place)) {
		// Git would refuse the user a branch that is still checked out here.
		await updateRefs(place, [{ref: 'HEAD', to, from: anything}], 'checkout: detached by git ait');
	}
}

export type CaptureOptions = {
	reason: string;
	/** Stored in the same step, even if the code has not changed. */
	along?: Amendment;
};

/** Commits whatever is uncommitted in the workspace, and records the result as the attempt's code. */
export async function captureWorkspace(project: Project, current: Attempt, workspace: Checkout, {reason, along}: CaptureOptions): Promise<Attempt> {
	const attempt = asSavedHere(current);
	const {workspace: {maxFileSize}} = await project.settings();
	return withSnapshot(workspace, {maxFileSize, isFinal: true}, async (snapshot, place) => {
		// Halfway through a rebase of ours, the files are not a result. They are kept, but not as the attempt's code.
		if (attempt.facts.rebase && operationInProgress(workspace)) {
			await saveCheckpoint(project, attempt, workspace, {reason: 'during a rebase', snapshot});
			return along ? amendAttempt(project.store, current, along) : current;
		}

		const history = await historyOf(project, attempt, workspace, snapshot);
		const skipped = snapshot.skipped.length > 0 ? snapshot.skipped.slice(0, 100) : undefined;
		const isNew = history.head !== attempt.head || history.base !== attempt.base || current.facts.progress !== undefined || current.head === undefined;
		const [code] = await Promise.all([
			isNew ? codeAmendment(project, attempt, history) : undefined,
			saveCheckpoint(project, {...attempt, base: history.base}, workspace, {reason, snapshot, captured: history.head}),
		]);
		const changed = code?.events?.flatMap(event => event.type === 'captured' ? event.data.files : []) ?? [];
		await keepSubmoduleCommits(project.repository, workspace, attempt.id, changed.map(file => file.path));

		const hasNews = isNew || along !== undefined || attempt.facts.rebase !== undefined || String(skipped) !== String(attempt.facts.skipped);
		const saved = hasNews ? await amendAttempt(project.store, current, combine(code, {facts: {skipped, rebase: undefined}}, along)) : current;
		await adoptCommit(place, snapshot.head, history.head);
		return saved;
	});
}
