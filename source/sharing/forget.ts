// Removes an attempt's text and code from this clone. A tombstone stays, so that no sync brings it back.
import {saveWork} from '../attempts/capture/save-work.js';
import {releaseWorkspace} from '../attempts/cleanup/release.js';
import {diffRange} from '../attempts/diff-range.js';
import {stopServing} from '../attempts/evidence/stop.js';
import {withLandingLock} from '../attempts/landing/journal.js';
import type {Project} from '../attempts/project.js';
import {forgetLooks} from '../attempts/review/looks.js';
import {
	listRefs, retryOnConflict, updateRefs, type RefUpdate,
} from '../git/commands/refs.js';
import {ObjectBatch} from '../git/objects/batch.js';
import {dropReflog} from '../git/commands/reflog.js';
import {statePath} from '../git/repository.js';
import {allLandings, type Attempt} from '../store/attempt.js';
import {dropLastCommand} from '../store/last-command.js';
import {livePath} from '../store/live.js';
import {loadAttempts} from '../store/lookup.js';
import {notesRef, refName, shortId} from '../store/refs/names.js';
import {dropUndoPoint, listUndoPoints} from '../store/refs/undo-points.js';
import {refreshTips, type Store} from '../store/store.js';
import {Failure} from '../system/failure.js';
import {withLock} from '../system/files/lock.js';
import {listDirectory} from '../system/files/read.js';
import {remove} from '../system/files/write.js';
import {keptPath} from '../workspace/set-aside.js';
import {findAttemptsOfIntent, type NamedRecord} from './find-record.js';
import {forgetSideRecord} from './forget-side-record.js';
import {scrubNotes} from './notes.js';
import {clearStaged} from './send.js';
import {withSharingLock} from './sync.js';
import {commitTombstone} from './tombstones.js';

export type Forgotten = NamedRecord & {
	/** Commits that the attempt landed. They belong to the branch, so they stay. */
	landed: string[];
	/** Folders of files that no commit held. They are not deleted. */
	keptFiles: string[];
	/** The attempts of an intent. They stay, and each repeats its title. */
	attempts: string[];
};

type ForgetOptions = {force: boolean; dryRun: boolean};

async function verifyNothingIsLost(project: Project, attempt: Attempt, force: boolean): Promise<void> {
	const name = attempt.shortId;
	if (attempt.isLive) {
		const message = `${name} is still running (process ${attempt.facts.owner?.pid}); let it end first.`;
		throw new Failure(message, {changedNothing: true});
	}

	if (force || !attempt.workspace) {
		return;
	}

	const saved = {...attempt, ...attempt.facts.code};
	const range = await diffRange(project, saved);
	if (range && (range.to !== (saved.head ?? saved.base) || attempt.facts.rebase)) {
		throw new Failure(`The workspace of ${name} has edits that are in no commit. Nothing was changed.`, {
			hint: `See them with git ait diff ${name}. To lose them too: git ait forget ${name} --force`,
		});
	}
}

/** Reads the attempt as it is now, if its record can be read. Throws if forgetting it could lose work. */
async function loadAndVerify(project: Project, id: string, force: boolean): Promise<Attempt | undefined> {
	const {store} = project;
	const {local} = await refreshTips(store, id);
	const {attempts: [attempt]} = await loadAttempts(store, [id]);
	if (attempt) {
		await verifyNothingIsLost(project, attempt, force);
	} else if (local && !force) {
		const message = `The record of ${shortId(id)} cannot be read, so it may have work here. Nothing was changed.`;
		throw new Failure(message, {hint: 'With --force it is forgotten, and any workspace is left on disk.'});
	}

	return attempt;
}

async function removeWorkspace(project: Project, attempt: Attempt): Promise<void> {
	const saved = await saveWork(project, attempt, 'before forgetting');
	const {workspace} = await releaseWorkspace(project, saved);
	if (workspace !== undefined) {
		const reason = 'its workspace has to stay for now';
		throw new Failure(`${attempt.shortId} is not forgotten, since ${reason}. Nothing was lost.`);
	}
}

/** Points the attempt's shared refs at a tombstone, takes it out of the notes, and deletes its other refs. */
async function replaceRefs({repository, forgotten}: Store, id: string): Promise<void> {
	const patterns = [`refs/ait/*/${id}`, `refs/ait-local/*/${id}`, refName('transcript', id), notesRef];
	const refs = await listRefs(repository, patterns);
	const undoPoints = await listUndoPoints(repository, 'undo');
	const batch = new ObjectBatch(repository);

	const tombstone = refs.get(refName('forgotten', id)) ?? commitTombstone(repository, batch, 'attempt', id);
	const tombstoneRefs = [refName('forgotten', id), refName('record', id)];
	if (refs.has(refName('sharedCode', id))) {
		tombstoneRefs.push(refName('sharedCode', id));
	}

	const updates: RefUpdate[] = tombstoneRefs.map(ref => ({ref, to: tombstone, from: refs.get(ref)}));
	const notes = refs.get(notesRef);
	if (notes) {
		const cleanNotes = await scrubNotes(repository, batch, notes, new Set([...forgotten.keys(), id]));
		updates.push({ref: notesRef, to: cleanNotes, from: notes});
	}

	const otherRefs = [...refs].filter(([ref]) => ref.startsWith('refs/ait-') && !tombstoneRefs.includes(ref));
	updates.push(
		...otherRefs.map(([ref, from]) => ({ref, to: undefined, from})),
		...undoPoints.filter(point => point.attempt === id).map(point => dropUndoPoint(point)),
	);

	await batch.write();
	await updateRefs(repository, updates, 'ait: forget');
	await dropReflog(repository, notesRef);
	await clearStaged(repository);
}

async function erase(project: Project, id: string, attempt: Attempt | undefined): Promise<void> {
	const {repository, store} = project;
	if (attempt) {
		await stopServing(repository, attempt);
		await removeWorkspace(project, attempt);
	}

	await retryOnConflict(async () => replaceRefs(store, id));
	dropLastCommand(repository, id);
	forgetLooks(repository, id);
	remove(livePath(repository, id));
	remove(statePath(repository, 'cache'));
}

function findKeptFiles({repository}: Project, id: string): string[] {
	const folders = listDirectory(keptPath(repository)).filter(name => name.startsWith(id));
	return folders.map(name => keptPath(repository, name));
}

/** Takes the sharing lock, then the landing lock, then the attempt's lock. */
async function withLocks<T>(project: Project, id: string, work: () => Promise<T>): Promise<T> {
	const {repository} = project;
	// `withAttemptLock` would not do, because it needs a record that can be read.
	const lockAttempt = async () => withLock(statePath(repository, 'locks', `attempt-${id}`), work);
	return withSharingLock(repository, async () => withLandingLock(project, lockAttempt));
}

async function forgetAttempt(project: Project, id: string, {force, dryRun}: ForgetOptions): Promise<Forgotten> {
	return withLocks(project, id, async () => {
		const attempt = await loadAndVerify(project, id, force);
		if (!dryRun) {
			await erase(project, id, attempt);
		}

		return {
			kind: 'attempt',
			id,
			landed: attempt ? allLandings(attempt).flatMap(({commits}) => commits) : [],
			keptFiles: findKeptFiles(project, id),
			attempts: [],
		};
	});
}

export async function forget(project: Project, {kind, id}: NamedRecord, options: ForgetOptions): Promise<Forgotten> {
	if (kind === 'attempt') {
		return forgetAttempt(project, id, options);
	}

	const attempts = kind === 'intent' ? await findAttemptsOfIntent(project.store, id) : [];
	if (!options.dryRun) {
		await forgetSideRecord(project.store, kind, id);
	}

	return {
		kind, id, landed: [], keptFiles: [], attempts,
	};
}
