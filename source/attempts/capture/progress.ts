// Commits are captured as they are made: by the post-commit hook at once, and by the watcher where hooks do not run.
import {changedFiles} from '../../git/commands/diff.js';
import {anything, retryOnConflict} from '../../git/commands/refs.js';
import {resolveCommit} from '../../git/commands/revision-range.js';
import {operationInProgress} from '../../git/commands/status.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {noteChanges} from '../../store/live.js';
import {reloadAttempt} from '../../store/lookup.js';
import {amendUnlessChanged, combine, type Amendment} from '../../store/records/append.js';
import {listFiles} from '../../store/records/file-list.js';
import {refName} from '../../store/refs/names.js';
import {messageOf} from '../../system/failure.js';
import {readMarker} from '../../workspace/markers.js';
import {watchWorkspace} from '../../workspace/watch.js';
import {eventsForPerson} from '../conversation/attribute.js';
import {noteStep} from '../conversation/run-edits.js';
import type {Project} from '../project.js';
import {
	asSavedHere, codeAmendment, describeChange, foundationsWith,
} from './capture.js';
import {checkpointWorkspace} from './checkpoints.js';
import {commentsInCommits} from './commit-comments.js';
import {traceHistory, withoutCopiedFiles, type History} from './own-history.js';

/** During a run the commits so far stay a local fact, or the shared record would repeat them all at each commit. */
async function progressAmendment(project: Project, attempt: Attempt, history: History): Promise<Amendment> {
	const {base, head, foreign} = history;
	return {
		events: await commentsInCommits(project, attempt, history),
		facts: {
			progress: await describeChange(project, attempt, history),
			code: {base, head},
			foundations: foundationsWith(attempt, foreign),
		},
		refs: [{ref: refName('code', attempt.id), to: head, from: anything}],
	};
}

async function recordCommits(project: Project, id: string, workspace: Checkout): Promise<void> {
	await retryOnConflict(async () => {
		const recorded = await reloadAttempt(project.store, id);
		const attempt = asSavedHere(recorded);
		const head = await resolveCommit(workspace, 'HEAD');
		const isRebasing = attempt.facts.rebase !== undefined || operationInProgress(workspace) === 'rebase';
		if (isRebasing || head === undefined || head === (attempt.head ?? attempt.base)) {
			return;
		}

		const traced = await traceHistory(workspace, attempt, head);
		if (!traced) {
			return;
		}

		const history = await withoutCopiedFiles(project.repository, workspace, traced);
		const amendment = attempt.facts.owner
			? await progressAmendment(project, attempt, history)
			: await codeAmendment(project, attempt, history);
		const byPerson = await eventsForPerson(project, attempt, history.commits);
		await amendUnlessChanged(project.store, recorded, combine(amendment, {events: byPerson}));
	});
}

/** Records the commits made so far, if the project was opened in an attempt's workspace. Its files are left alone. */
export async function captureCommitsHere(project: Project): Promise<void> {
	const id = readMarker(project.repository, 'attempt');
	if (id && project.store.records.has(id)) {
		await recordCommits(project, id, project.repository);
	}
}

/** Runs `work` while each burst of edits in the workspace becomes a checkpoint. */
export async function withCheckpoints<T>(
	project: Project,
	attempt: Attempt,
	workspace: Checkout,
	work: () => Promise<T>,
): Promise<T> {
	let {head = attempt.base} = asSavedHere(attempt);
	let failure: unknown;
	const stopWatching = watchWorkspace(workspace, {
		head,
		async onBurst() {
			const current = asSavedHere(await reloadAttempt(project.store, attempt.id));
			const snapshot = await checkpointWorkspace(project, current, workspace, 'edits');
			if (attempt.facts.owner) {
				const files = await changedFiles(project.repository, current.base, snapshot.tree);
				noteChanges(project.repository, current.id, listFiles(files));
			}

			if (current.facts.agentRun) {
				await noteStep(project, current, workspace, snapshot.tree);
			}

			if (snapshot.head && snapshot.head !== head) {
				head = snapshot.head;
				await recordCommits(project, attempt.id, workspace);
			}

			failure = undefined;
		},
		// A message now would land in the middle of the agent's screen.
		onError(error) {
			failure = error;
		},
	});
	try {
		return await work();
	} finally {
		await stopWatching();
		if (failure) {
			project.notify(`A checkpoint could not be saved: ${messageOf(failure)}`);
		}
	}
}
