// Makes what is in a workspace part of the attempt. Refs are moved first and the workspace is tidied second, so a
// crash in between costs nothing. In this folder:
//
//   save-work.ts         the way in: captures a workspace, or falls back on a checkpoint if it has vanished
//   own-history.ts       which commits are the attempt's own
//   footing.ts           which commit the work was done on, when HEAD has left the base
//   flaws.ts             the signs that a change is not finished
//   checkpoints.ts       snapshots that keep whatever the attempt's code does not
//   progress.ts          checkpoints and commits while a command runs
//   commit-comments.ts   a status in a commit's subject
//   code-sharing.ts      whether the code may get a ref that is pushed
//   stashed-lines.ts     whether the user's stash has got into the code
//   replace-code.ts      gives an attempt other code, and exposed-files.ts guards the ignored files when it does
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {detailedChanges, type FileChange} from '../../git/commands/diff.js';
import {indexPath, type IndexedCheckout} from '../../git/commands/index-file.js';
import {anything, updateRefs} from '../../git/commands/refs.js';
import {currentBranch} from '../../git/commands/branches.js';
import {isAncestor} from '../../git/commands/merge-base.js';
import {operationInProgress} from '../../git/commands/status.js';
import {writeCommit} from '../../git/objects/batch.js';
import {readCommit} from '../../git/objects/cat-file.js';
import type {Checkout} from '../../git/repository.js';
import {withoutMasks} from '../../redaction/mask.js';
import {hasChanges, type Attempt} from '../../store/attempt.js';
import {amendAttempt, combine, type Amendment} from '../../store/records/append.js';
import type {Change, Flaw} from '../../store/records/event-data.js';
import {listFiles} from '../../store/records/file-list.js';
import {refName} from '../../store/refs/names.js';
import {exists} from '../../system/files/read.js';
import {firstLine, oneLine} from '../../system/text/printable.js';
import {readMarker} from '../../workspace/markers.js';
import {withSnapshot, type Snapshot} from '../../workspace/snapshot.js';
import {keepSubmoduleCommits} from '../../workspace/submodules.js';
import {eventsForPerson} from '../conversation/attribute.js';
import type {Project} from '../project.js';
import {saveCheckpoint} from './checkpoints.js';
import {moveSharedCode, reasonToWithhold} from './code-sharing.js';
import {scanCode} from './scan-code.js';
import {findStashed} from './stashed-lines.js';
import {commentsInCommits} from './commit-comments.js';
import {findFlaws, findUnfinished, recordedUnfinished} from './flaws.js';
import {findFooting} from './footing.js';
import {
	commitsMadeIn, traceHistory, unrelatedHistory, withoutCopiedFiles, type History,
} from './own-history.js';
import {titleOfUnlanded} from './title.js';

/** For the lists of files that are out of scope, and of those that are in no commit. */
const maxFlaggedFiles = 100;

/** The record leaves out an empty list. */
const unlessEmpty = <Item>(items: Item[]) => items.length > 0 ? items : undefined;

async function findOutOfScope(scope: readonly string[], files: readonly FileChange[]): Promise<string[] | undefined> {
	const {pathMatcher} = await import('../../query/paths.js');
	const isInScope = pathMatcher(scope);
	const touched = files.flatMap(({path, previousPath}) => previousPath === undefined ? [path] : [previousPath, path]);
	return unlessEmpty(touched.filter(file => !isInScope(file)).slice(0, maxFlaggedFiles));
}

export async function describeChange({repository}: Project, {scope}: Attempt, history: History): Promise<Change> {
	const {base, head, commits, picked = [], hookCommit} = history;
	const changes = await detailedChanges(repository, base, head);
	const files = changes.map(({file}) => file);
	return {
		base,
		head,
		commits,
		picked: unlessEmpty(picked),
		hookCommit,
		...listFiles(files),
		outOfScope: scope ? await findOutOfScope(scope, files) : undefined,
		flaws: unlessEmpty(await findFlaws(repository, history, changes)),
	};
}

/** The other people's commits that the attempt's code rests on, with these added. */
export function foundationsWith({facts: {foundations = []}}: Attempt, commits: readonly string[]): string[] {
	return [...new Set([...foundations, ...commits])];
}

/** What to store for `history` to become the attempt's code. */
export async function codeAmendment(project: Project, attempt: Attempt, history: History): Promise<Amendment> {
	const {store} = project;
	const {base, head} = history;
	const foundations = foundationsWith(attempt, [attempt.base, base, ...history.foreign]);
	const [change, scan, comments, stashed] = await Promise.all([
		describeChange(project, attempt, history),
		scanCode(store, base, head),
		commentsInCommits(project, attempt, history),
		findStashed(store.repository, attempt, history),
	]);
	const otherReason = head === base ? undefined : await reasonToWithhold(store, attempt, foundations, scan);
	const withheld = stashed ? 'stash' : otherReason;
	const isShared = head !== base && !withheld && !attempt.discarded;
	const sharedRefs = await moveSharedCode(store, attempt, isShared ? head : undefined);
	return {
		events: [{type: 'captured', data: change}, ...comments],
		facts: {
			code: {base, head},
			progress: undefined,
			foundations,
			withheld,
			stashed,
			secrets: unlessEmpty(scan.secrets),
		},
		refs: [{ref: refName('code', attempt.id), to: head, from: anything}, ...sharedRefs],
	};
}

/** The attempt as its workspace knows it. A fetched event may name other code, but does not change what is on disk. */
export const asSavedHere = (attempt: Attempt): Attempt => ({...attempt, ...attempt.facts.code});

/** Whether the shared record has no code yet, or lacks the commits that were noted only locally during a run. */
export const isRecordBehind = ({facts, head}: Attempt) => facts.progress !== undefined || head === undefined;

/** Adds one commit for whatever `tree` has beyond the history's head. */
async function commitRemainder(project: Project, attempt: Attempt, history: History, tree: string): Promise<History> {
	const {repository, store} = project;
	const parent = await readCommit(repository, history.head);
	if (parent.tree === tree) {
		return history;
	}

	const endingIn = (head: string) => ({...history, head, commits: [...history.commits, head]});
	// If the last capture could not move HEAD, the same files are still uncommitted, and its commit is used again.
	if (attempt.head !== undefined && attempt.head !== history.head) {
		const earlier = await readCommit(repository, attempt.head);
		if (earlier.tree === tree && earlier.parents[0] === history.head) {
			return endingIn(earlier.oid);
		}
	}

	const requested = process.env.AIT_COMMIT_MESSAGE?.trim();
	const message = withoutMasks(requested ? await store.redactor.redact(requested) : titleOfUnlanded(attempt));
	return endingIn(await writeCommit(repository, {tree, parents: [history.head], message}));
}

/** The history from the attempt's base to `head`, or from the new base if a rebase has been finished by hand. */
async function traceFromBase(workspace: Checkout, attempt: Attempt, head: string): Promise<History | undefined> {
	const {rebase} = attempt.facts;
	const rebased = rebase ? await traceHistory(workspace, attempt, head, rebase.onto) : undefined;
	// After an aborted rebase onto an ancestor, HEAD descends from both bases, and the old one still holds.
	return rebased && head !== attempt.head ? rebased : traceHistory(workspace, attempt, head);
}

/** The history that ends in these files. If HEAD has left the base, it starts from the commit that they rest on. */
export async function historyOf(
	project: Project,
	attempt: Attempt,
	workspace: Checkout,
	{head, tree}: Pick<Snapshot, 'head' | 'tree'>,
): Promise<History> {
	const {repository} = project;
	const fromBase = head ? await traceFromBase(workspace, attempt, head) : undefined;
	const base = fromBase?.base ?? await findFooting(repository, workspace, attempt, {head, tree});
	const traced = fromBase ?? (head ? await traceHistory(workspace, attempt, head, base) : undefined);
	const history = traced
		? await withoutCopiedFiles(repository, workspace, traced)
		: await unrelatedHistory(workspace, attempt, head, base);
	return commitRemainder(project, attempt, history, tree);
}

/** A rebuilt workspace knows nothing of the git command that was left halfway. There, it takes new work to mend it. */
function unfinishedIn(workspace: Checkout, attempt: Attempt, {unmerged}: Snapshot, history: History): Flaw | undefined {
	const isAsRebuilt = history.commits.length > 0
		&& history.head === attempt.head
		&& history.head === readMarker(workspace, 'start');
	return findUnfinished(workspace, unmerged) ?? (isAsRebuilt ? recordedUnfinished(attempt) : undefined);
}

/** The lock file that a git command holds in the workspace, or left there when it was killed. */
export function findGitLock({gitDirectory}: Checkout): string | undefined {
	const names = ['index.lock', 'HEAD.lock', 'reftable/tables.list.lock'];
	return names.map(name => path.join(gitDirectory, name)).find(file => exists(file));
}

/** Leaves the workspace clean at the captured commit, unless git is in the middle of something there. */
async function moveHeadToCaptured(place: IndexedCheckout, snapshot: Snapshot, to: string): Promise<void> {
	const {head: from, unmerged = []} = snapshot;
	if (findGitLock(place) !== undefined || operationInProgress(place) !== undefined || unmerged.length > 0) {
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

/** The user expects a change to the commit that they started from, and is told when it is a change to another. */
async function noteNewFooting(project: Project, attempt: Attempt, workspace: Checkout, history: History) {
	const {repository, notify} = project;
	const {base, commits} = history;
	const isExpected = base === attempt.base || attempt.facts.rebase !== undefined;
	if (isExpected || await isAncestor(repository, attempt.base, base)) {
		return;
	}

	const {shortId} = attempt;
	const {message} = await readCommit(repository, base);
	const commit = `${base.slice(0, 7)} (${oneLine(firstLine(message))})`;
	notify(`${shortId} moved to an older or unrelated commit, ${commit}. Only what it changed there is its work.`);
	const madeHere = await commitsMadeIn(workspace);
	const hasOnlyEarlierCommits = commits.length === 0 && madeHere.length > 0;
	if (hasChanges(attempt) || hasOnlyEarlierCommits) {
		notify(`What it had before is kept: git ait checkpoints ${shortId}`);
	}
}

function capturedPaths(code: Amendment | undefined): string[] {
	const files = code?.events?.flatMap(event => event.type === 'captured' ? event.data.files : []) ?? [];
	return files.map(file => file.path);
}

type CaptureOptions = {
	reason: string;
	/** Stored in the same step, even if the code has not changed. */
	alsoStore?: Amendment;
};

/** Commits whatever is uncommitted in the workspace, and records the result as the attempt's code. */
export async function captureWorkspace(
	project: Project,
	recorded: Attempt,
	workspace: Checkout,
	{reason, alsoStore}: CaptureOptions,
): Promise<Attempt> {
	const attempt = asSavedHere(recorded);
	const {workspace: {maxFileSize}} = await project.settings();
	return withSnapshot(workspace, {maxFileSize, isFinal: true}, async (snapshot, place) => {
		// Halfway through `git ait rebase` the files are no result. They are kept, but not as the attempt's code.
		if (attempt.facts.rebase && operationInProgress(workspace)) {
			await saveCheckpoint(project, attempt, workspace, {reason: 'during a rebase', snapshot});
			return alsoStore ? amendAttempt(project.store, recorded, alsoStore) : recorded;
		}

		const history = await historyOf(project, attempt, workspace, snapshot);
		const {base, head} = history;
		const unfinished = unfinishedIn(workspace, attempt, snapshot, history);
		const hasNewCode = head !== attempt.head
			|| base !== attempt.base
			|| isRecordBehind(recorded)
			|| JSON.stringify(unfinished) !== JSON.stringify(recordedUnfinished(attempt));
		const [code] = await Promise.all([
			hasNewCode ? codeAmendment(project, attempt, {...history, unfinished}) : undefined,
			saveCheckpoint(project, {...attempt, base}, workspace, {reason, snapshot, captured: head}),
		]);
		await keepSubmoduleCommits(project.repository, workspace, attempt.id, capturedPaths(code));

		const skipped = unlessEmpty(snapshot.skipped.slice(0, maxFlaggedFiles));
		const hasNewFacts = attempt.facts.rebase !== undefined || String(skipped) !== String(attempt.facts.skipped);
		const facts = {skipped, rebase: undefined};
		const byPerson = await eventsForPerson(project, attempt, history.commits);
		const saved = hasNewCode || hasNewFacts || alsoStore
			? await amendAttempt(project.store, recorded, combine(code, {facts, events: byPerson}, alsoStore))
			: recorded;
		await moveHeadToCaptured(place, snapshot, head);
		await noteNewFooting(project, attempt, workspace, history);
		return saved;
	});
}
