// Where a run starts from, and what state the user's checkout is in meanwhile.
import {treeOf, requireCommit} from '../../git/commands/revision-range.js';
import {readStatus, type Status} from '../../git/commands/status.js';
import {writeCommit} from '../../git/objects/batch.js';
import {Failure, usageFailure} from '../../system/failure.js';
import {someOf} from '../../system/text/wording.js';
import {takeSnapshot} from '../../workspace/snapshot.js';
import {stamps} from '../../workspace/watch.js';
import {snapshotMessage} from '../capture/scan-code.js';
import type {Project} from '../project.js';
import {shouldBringEdits, warnOfEditsLeftBehind, type Ask} from './uncommitted-edits.js';

export type StartingPoint = {
	base: string;
	/** The base is a snapshot of uncommitted edits. */
	isDirty: boolean;
	status: Status;
	/** A stamp of each uncommitted file in the user's checkout, which changes when the file does. */
	stamps: Map<string, string>;
};

/** A commit of the user's uncommitted edits, on top of `head`. With no edits, it is `head` itself. */
async function snapshotEdits(project: Project, head: string): Promise<string> {
	const {repository} = project;
	const {workspace: {maxFileSize}} = await project.settings();
	const {tree, skipped} = await takeSnapshot(repository, {maxFileSize, isFinal: true});
	if (skipped.length > 0) {
		project.notify(`Not brought along (too large, or another repository): ${someOf(skipped)}`);
	}

	if (tree === await treeOf(repository, head)) {
		return head;
	}

	return writeCommit(repository, {tree, parents: [head], message: snapshotMessage});
}

export type StartRequest = {
	base?: string;
	/** Whether to bring uncommitted edits along. Without it, the user's standing choice counts. */
	dirty?: boolean;
	/** Given if a person is there to make that choice. */
	ask?: Ask;
};

/** The checkout as it stands, for a run whose attempt has its base already. */
export async function surveyCheckout({repository}: Project): Promise<StartingPoint> {
	const status = await readStatus(repository, 'normal');
	return {
		base: requireHead(status),
		isDirty: false,
		status,
		stamps: stamps(repository.root, status),
	};
}

/** For a list of tasks, which may be run again later, and so starts from a commit whatever the user's choice. */
export async function findCommittedStart(project: Project): Promise<StartingPoint> {
	const start = await surveyCheckout(project);
	warnOfEditsLeftBehind(project, start.status, {canBring: false});
	return start;
}

function requireHead({head}: Status): string {
	if (!head) {
		throw new Failure('This repository has no commits yet; make a first one for the attempt to start from.');
	}

	return head;
}

export async function findStartingPoint(project: Project, request: StartRequest): Promise<StartingPoint> {
	const {repository} = project;
	const status = await readStatus(repository, 'normal');
	const commit = request.base === undefined ? requireHead(status) : await requireCommit(repository, request.base);
	if (request.dirty && commit !== status.head) {
		throw usageFailure('--dirty starts from your checkout, so it cannot go with another --base.');
	}

	// Whoever names a base means that commit, whatever they choose at other times.
	const bringsEdits = request.dirty
		?? (request.base === undefined && await shouldBringEdits(project, status, request.ask));
	if (!bringsEdits) {
		warnOfEditsLeftBehind(project, status, {canBring: request.base === undefined});
	}

	const base = bringsEdits ? await snapshotEdits(project, commit) : commit;
	return {
		base,
		isDirty: base !== commit,
		status,
		stamps: stamps(repository.root, status),
	};
}

/** Files in the user's checkout edited since the start, by the user or by a command that left its workspace. */
export async function editedSince({repository}: Project, start: StartingPoint): Promise<string[]> {
	const now = stamps(repository.root, await readStatus(repository, 'normal'));
	return [...now].filter(([file, stamp]) => start.stamps.get(file) !== stamp).map(([file]) => file);
}
