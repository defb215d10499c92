// Removes an attempt's text and code from this clone. A tombstone stays, so that no sync brings it back.
import {saveWork} from '../attempts/capture/save-work.js';
import {releaseWorkspace} from '../attempts/cleanup/release.js';
import {diffRange} from '../attempts/diff-range.js';
import {withLandingLock} from '../attempts/landing/journal.js';
import type {Project} from '../attempts/project.js';
import {
	listRefs, retryOnConflict, updateRefs, type RefUpdate,
} from '../git/commands/refs.js';
import {ObjectBatch} from '../git/objects/batch.js';
import {dropReflog} from '../git/commands/reflog.js';
import {statePath} from '../git/repository.js';
import {livePath, type Attempt} from '../store/attempt.js';
import {dropLastCommand} from '../store/last-command.js';
import {findAttempt, loadAttempts} from '../store/lookup.js';
import {notesRef, refName, shortId} from '../store/refs/names.js';
import {dropUndoPoint, listUndoPoints} from '../store/refs/undo-points.js';
import {readAttemptRefs, type Store} from '../store/store.js';
import {Failure} from '../system/failure.js';
import {withLock} from '../system/files/lock.js';
import {listDirectory} from '../system/files/read.js';
import {remove} from '../system/files/write.js';
import {keptPath} from '../workspace/set-aside.js';
import {scrubNotes} from './notes.js';
import {clearStaged} from './send.js';
import {withSharingLock} from './sync.js';
import {commitTombstone} from './tombstones.js';

export type Forgotten = {
	id: string;
	/** Commits that the attempt landed. They are the branch's, and stay. */
	landed: string[];
	/** Folders of files that no commit held. They are not deleted. */
	keptFiles: string[];
};

/** Finds also an attempt whose record is damaged, or that is forgotten already and may have left something. */
export async function findForgettable(store: Store, name: string): Promise<string> {
	const ids = new Set([...store.records.ids(), ...store.forgotten.keys()]);
	const matches = [...ids].filter(id => name.length >= 4 && id.endsWith(name.toLowerCase()));
	const {id} = matches.length === 1 ? {id: matches[0]!} : await findAttempt(store, name);
	return id;
}

async function verifyNothingIsLost(project: Project, attempt: Attempt, force: boolean): Promise<void> {
	if (attempt.isLive) {
		throw new Failure(`${attempt.shortId} is still running (process ${attempt.facts.owner?.pid}); let it end first.`, {changedNothing: true});
	}

	const saved = {...attempt, ...attempt.facts.code};
	const range = attempt.workspace && !force ? await diffRange(project, saved) : undefined;
	if (range && (range.to !== (saved.head ?? saved.base) || attempt.facts.rebase)) {
		throw new Failure(`The workspace of ${attempt.shortId} has edits that are in no commit. Nothing was changed.`, {
			hint: `See them with git ait diff ${attempt.shortId}. To lose them too: git ait forget ${attempt.shortId} --force`,
		});
	}
}

async function removeWorkspace(project: Project, attempt: Attempt): Promise<void> {
	const {workspace} = await releaseWorkspace(project, await saveWork(project, attempt, 'before forgetting'));
	if (workspace !== undefined) {
		throw new Failure(`${attempt.shortId} is not forgotten, since its workspace has to stay for now. Nothing was lost.`);
	}
}

async function replaceRefs({repository, forgotten}: Store, id: string): Promise<void> {
	const refs = await listRefs(repository, [`refs/ait/*/${id}`, `refs/ait-local/*/${id}`, refName('transcript', id), notesRef]);
	const points = await listUndoPoints(repository, 'undo');
	const batch = new ObjectBatch(repository);
	const tombstone = refs.get(refName('forgotten', id)) ?? commitTombstone(repository, batch, id);
	const buried = [refName('forgotten', id), refName('record', id), ...(refs.has(refName('sharedCode', id)) ? [refName('sharedCode', id)] : [])];
	const notes = refs.get(notesRef);
	const updates: RefUpdate[] = [
		...buried.map(ref => ({ref, to: tombstone, from: refs.get(ref)})),
		...(notes ? [{ref: notesRef, to: await scrubNotes(repository, batch, notes, new Map([...forgotten, [id, tombstone]])), from: notes}] : []),
		...[...refs].filter(([ref]) => ref.startsWith('refs/ait-') && !buried.includes(ref)).map(([ref, from]) => ({ref, to: undefined, from})),
		...points.filter(point => point.attempt === id).map(point => dropUndoPoint(point)),
	];
	await batch.write();
	await updateRefs(repository, updates, 'ait: forget');
	await dropReflog(repository, notesRef);
	await clearStaged(repository);
}

export async function forgetAttempt(project: Project, id: string, {force = false, dryRun = false} = {}): Promise<Forgotten> {
	const {repository, store} = project;
	// Not `withAttemptLock`, which needs a record that can be read.
	return withSharingLock(repository, async () => withLandingLock(project, async () => withLock(statePath(repository, 'locks', `attempt-${id}`), async () => {
		const [shared, local] = await readAttemptRefs(repository, id, ['record', 'localRecord']);
		store.records.set(id, {shared, local});
		const {attempts: [attempt]} = await loadAttempts(store, [id]);
		if (attempt) {
			await verifyNothingIsLost(project, attempt, force);
		} else if (local && !force) {
			throw new Failure(`The record of ${shortId(id)} cannot be read, so it may have work here. Nothing was changed.`, {hint: 'With --force it is forgotten, and any workspace is left on disk.'});
		}

		if (!dryRun) {
			await (attempt && removeWorkspace(project, attempt));
			await retryOnConflict(async () => replaceRefs(store, id));
			dropLastCommand(repository, id);
			remove(livePath(repository, id));
			remove(statePath(repository, 'cache'));
		}

		return {
			id,
			landed: attempt?.landings.flatMap(({commits}) => commits) ?? [],
			keptFiles: listDirectory(keptPath(repository)).filter(name => name.startsWith(id)).map(name => keptPath(repository, name)),
		};
	})));
}
