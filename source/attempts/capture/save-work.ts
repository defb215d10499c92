// Saves what an attempt has, in whatever state its workspace is found.
import {resolveCommit} from '../../git/commands/refs.js';
import {
	isLinked, linkedRoot, unlockWorktree, unregisterWorktree,
} from '../../git/commands/worktree.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {readCommit} from '../../git/objects/cat-file.js';
import type {Checkout} from '../../git/repository.js';
import {livePath, type Attempt} from '../../store/attempt.js';
import {amendAttempt, combine, type Amendment} from '../../store/records/append.js';
import type {Ending} from '../../store/records/events.js';
import {lastCheckpoint} from '../../store/refs/checkpoints.js';
import {storeOutput} from '../../store/refs/transcript.js';
import {remove} from '../../system/files/write.js';
import {learnValues} from '../../workspace/local-files.js';
import {intactWorkspace, locateWorkspace} from '../../workspace/locate.js';
import {readProvided} from '../../workspace/markers.js';
import {recordConversation} from '../conversation/record.js';
import type {Project} from '../project.js';
import {clearDebris} from '../recovery/debris.js';
import {
	asSavedHere, captureWorkspace, codeAmendment, historyOf,
} from './capture.js';
import {saveCheckpoint} from './checkpoints.js';
import {safeToKeep} from './own-history.js';

export type Saved = {attempt: Attempt; workspace: Checkout | undefined};

/** A workspace's `.env` files may differ from the checkout's: they are older, edited, named by an argument or made by setup. */
export function learnWorkspaceValues({repository, store}: Project, attempt: Attempt, workspace = intactWorkspace(repository, attempt)): void {
	if (workspace) {
		const {copied, made} = readProvided(workspace);
		learnValues(store.redactor, workspace.root, [...copied.keys(), ...made.keys()]);
	}
}

/** With the files gone, the best that is left: the last checkpoint, unless a commit came after it. */
async function lastKnownState({repository}: Project, attempt: Attempt, remains: Checkout | undefined) {
	const recorded = attempt.head ?? attempt.base;
	const head = (remains && await resolveCommit(remains, 'HEAD')) ?? recorded;
	const checkpoint = await lastCheckpoint(repository, attempt.id);
	const isCurrent = checkpoint?.head === await safeToKeep(repository, remains ?? repository, attempt.base, head) && checkpoint.reason === 'edits';
	const {tree} = isCurrent ? checkpoint : await readCommit(repository, head);
	return {head, tree};
}

async function saveFromCheckpoint(project: Project, current: Attempt, remains: Checkout | undefined, along: Amendment): Promise<Attempt> {
	const {repository, store} = project;
	const attempt = asSavedHere(current);
	const state = await lastKnownState(project, attempt, attempt.facts.rebase ? undefined : remains);
	const place = remains ?? repository;
	const history = await historyOf(project, attempt, place, state);
	await saveCheckpoint(project, attempt, place, {reason: 'workspace lost', snapshot: {...state, skipped: [], stagedTree: undefined}, captured: history.head});
	const isNew = history.head !== attempt.head || current.facts.progress !== undefined || current.head === undefined;
	const code = isNew ? await codeAmendment(project, attempt, history) : {};
	const saved = await amendAttempt(store, current, combine(code, {facts: {workspace: undefined, rebase: undefined, skipped: undefined}}, along));
	// After `git worktree move`, the git folder still serves the files in their new place.
	const movedTo = remains && linkedRoot(remains.gitDirectory);
	if (remains && movedTo && isLinked({...remains, root: movedTo})) {
		project.notify(`The workspace of ${attempt.shortId} was moved to ${movedTo}. It is left as it is.`);
	} else if (remains) {
		await unregisterWorktree(repository, remains);
	}

	return saved;
}

/** Captures the workspace if there is one. If it has vanished, falls back on the last checkpoint. */
export async function saveWork(project: Project, attempt: Attempt, reason: string, along?: Amendment): Promise<Saved> {
	if (attempt.workspace === undefined) {
		return {attempt: along ? await amendAttempt(project.store, attempt, along) : attempt, workspace: undefined};
	}

	const located = await locateWorkspace(project.repository, attempt);
	if (located.kind === 'gone') {
		const saved = await saveFromCheckpoint(project, attempt, located.remains, along ?? {});
		if (located.remains && !attempt.facts.decision) {
			project.notify(`The workspace of ${attempt.shortId} has vanished. Its commits and last checkpoint are saved.`);
		}

		return {attempt: saved, workspace: undefined};
	}

	const {workspace} = located;
	learnWorkspaceValues(project, attempt, workspace);
	if (await clearDebris(project, attempt, workspace, 'cut off')) {
		project.notify(`A check, rebase or rewind of ${attempt.shortId} was cut off. What it left in the workspace is kept as a checkpoint: git ait checkpoints ${attempt.shortId}`);
	}

	return {attempt: await captureWorkspace(project, attempt, workspace, {reason, along}), workspace};
}

/** Winds up a run: stores its work, its output and how it ended, all in one step. */
export async function endRun(project: Project, running: Attempt, ending: Ending, along: Amendment = {}): Promise<Saved> {
	const {repository, store} = project;
	const batch = new ObjectBatch(repository);
	learnWorkspaceValues(project, running);
	const attempt = ending.status === 'crashed' ? await recordConversation(project, running) : running;
	const {storePrompts} = await project.settings();
	// An agent's screen shows its prompts.
	const refs = storePrompts ? await storeOutput(store, batch, attempt) : [];
	const saved = await saveWork(project, attempt, ending.status === 'crashed' ? 'recovered' : 'end of run', combine(along, {
		events: [{type: 'ended', data: ending}], facts: {owner: undefined, agentRun: undefined}, refs, batch,
	}));
	remove(livePath(repository, attempt.id));
	if (saved.workspace) {
		unlockWorktree(saved.workspace);
	}

	return saved;
}
