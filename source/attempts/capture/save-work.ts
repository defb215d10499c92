// Saves what an attempt has, in whatever state its workspace is found.
import {resolveCommit} from '../../git/commands/revision-range.js';
import {isLinked, linkedRoot, unlockWorktree} from '../../git/commands/worktree.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {readCommit} from '../../git/objects/cat-file.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {livePath} from '../../store/live.js';
import {amendAttempt, combine, type Amendment} from '../../store/records/append.js';
import type {Ending} from '../../store/records/event-data.js';
import {lastCheckpoint} from '../../store/refs/checkpoints.js';
import {storeOutput} from '../../store/refs/transcript.js';
import {messageOf} from '../../system/failure.js';
import {remove} from '../../system/files/write.js';
import {locateWorkspace} from '../../workspace/locate.js';
import {removeFromRoot} from '../../workspace/root.js';
import {attributeRun} from '../conversation/attribute.js';
import {recordConversation} from '../conversation/record.js';
import type {Project} from '../project.js';
import {clearDebris} from '../recovery/debris.js';
import {restoreHiddenFiles} from '../recovery/hidden-files.js';
import {
	asSavedHere, captureWorkspace, codeAmendment, historyOf, isRecordBehind,
} from './capture.js';
import {saveCheckpoint} from './checkpoints.js';
import {findUnfinished} from './flaws.js';
import {safeToKeep} from './own-history.js';

export type Saved = {attempt: Attempt; workspace: Checkout | undefined};

/**
With the files gone, the best that is left: the last checkpoint, unless a commit came after it. `remains` is the
workspace's git folder, which may outlive its files.
*/
async function lastKnownState({repository}: Project, attempt: Attempt, remains: Checkout | undefined) {
	const headInRemains = remains ? await resolveCommit(remains, 'HEAD') : undefined;
	const head = headInRemains ?? attempt.head ?? attempt.base;
	const checkpoint = await lastCheckpoint(repository, attempt.id);
	const safeHead = await safeToKeep(repository, remains ?? repository, attempt.base, head);
	const isCheckpointNewest = checkpoint?.head === safeHead && checkpoint.reason === 'edits';
	const {tree} = isCheckpointNewest ? checkpoint : await readCommit(repository, head);
	return {head, tree};
}

async function unregisterUnlessMoved({repository, notify}: Project, attempt: Attempt, remains: Checkout) {
	// After `git worktree move`, the git folder still serves the files in their new place.
	const movedTo = linkedRoot(remains.gitDirectory);
	if (movedTo && isLinked({...remains, root: movedTo})) {
		notify(`The workspace of ${attempt.shortId} was moved to ${movedTo}. It is left as it is.`);
	} else {
		await removeFromRoot(repository, remains);
	}
}

async function saveVanishedWork(
	project: Project,
	recorded: Attempt,
	remains: Checkout | undefined,
	alsoStore: Amendment | undefined,
): Promise<Attempt> {
	const attempt = asSavedHere(recorded);
	const state = await lastKnownState(project, attempt, attempt.facts.rebase ? undefined : remains);
	const place = remains ?? project.repository;
	const history = await historyOf(project, attempt, place, state);
	await saveCheckpoint(project, attempt, place, {
		reason: 'workspace lost',
		snapshot: {...state, skipped: [], stagedTree: undefined},
		captured: history.head,
	});

	const hasNewCode = history.head !== attempt.head || isRecordBehind(recorded);
	const unfinished = remains && !attempt.facts.rebase ? findUnfinished(remains) : undefined;
	const code = hasNewCode ? await codeAmendment(project, attempt, {...history, unfinished}) : undefined;
	const noWorkspace = {facts: {workspace: undefined, rebase: undefined, skipped: undefined}};
	const saved = await amendAttempt(project.store, recorded, combine(code, noWorkspace, alsoStore));
	if (remains) {
		await unregisterUnlessMoved(project, attempt, remains);
	}

	return saved;
}

/**
Captures the workspace if there is one. If it has vanished, falls back on the last checkpoint. `alsoStore` is stored in
the same step, whatever is found.
*/
export async function saveWork(
	project: Project,
	attempt: Attempt,
	reason: string,
	alsoStore?: Amendment,
): Promise<Saved> {
	const {repository, store, notify} = project;
	const {shortId} = attempt;
	if (attempt.workspace === undefined) {
		return {attempt: alsoStore ? await amendAttempt(store, attempt, alsoStore) : attempt, workspace: undefined};
	}

	const located = await locateWorkspace(repository, attempt);
	if (located.kind === 'gone') {
		const saved = await saveVanishedWork(project, attempt, located.remains, alsoStore);
		if (located.remains && !attempt.facts.decision) {
			notify(`The workspace of ${shortId} has vanished. Its commits and last checkpoint are saved.`);
		}

		return {attempt: saved, workspace: undefined};
	}

	const {workspace} = located;
	restoreHiddenFiles(project, {id: attempt.id, workspace});
	if (await clearDebris(project, attempt, workspace, 'cut off')) {
		const whereKept = `What it left in the workspace is kept as a checkpoint: git ait checkpoints ${shortId}`;
		notify(`A check, rebase or rewind of ${shortId} was cut off. ${whereKept}`);
	}

	return {attempt: await captureWorkspace(project, attempt, workspace, {reason, alsoStore}), workspace};
}

/** Stores a run's work, its output and how it ended, all in one step. */
export async function endRun(
	project: Project,
	running: Attempt,
	ending: Ending,
	alsoStore?: Amendment,
): Promise<Saved> {
	const {repository, store} = project;
	const hasCrashed = ending.status === 'crashed';
	const batch = new ObjectBatch(repository);
	const attempt = hasCrashed ? await recordConversation(project, running) : running;
	const {storePrompts} = await project.settings();
	const ended: Amendment = {
		events: [{type: 'ended', data: ending}],
		facts: {owner: undefined, agentRun: undefined},
		// An agent's screen shows its prompts, so its output is stored only if they may be.
		refs: storePrompts ? await storeOutput(store, batch, attempt) : [],
		batch,
	};
	const saved = await saveWork(project, attempt, hasCrashed ? 'recovered' : 'end of run', combine(alsoStore, ended));
	const attributed = await attributeRun(project, saved.attempt).catch((error: unknown) => {
		project.notify(`Which turn wrote each line could not be recorded: ${messageOf(error)}`);
		return saved.attempt;
	});
	remove(livePath(repository, attempt.id));
	if (saved.workspace) {
		unlockWorktree(saved.workspace);
	}

	return {...saved, attempt: attributed};
}
