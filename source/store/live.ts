// What a run tells other processes while it lasts. It is in files that go when the run ends, and in no git object.
import * as v from 'valibot';
import {statePath, type Repository} from '../git/repository.js';
import {exists, listDirectory, readText} from '../system/files/read.js';
import {remove, writeAtomically} from '../system/files/write.js';
import {isAlive, ownerSchema, thisProcess} from '../system/process/owner.js';
import {parseJson} from '../system/text/json.js';
import {changeSchema} from './records/event-data.js';
import type {FileList} from './records/file-list.js';

/** Where a running attempt keeps its heartbeat and unredacted output. */
export function livePath(repository: Repository, id: string, ...parts: string[]): string {
	return statePath(repository, 'live', id, ...parts);
}

const waitingSchema = v.object({
	/** `question` is in the middle of a turn, as at a permission prompt. `prompt` is between turns. */
	for: v.picklist(['question', 'prompt']),
	owner: ownerSchema,
});

export type Waiting = v.InferOutput<typeof waitingSchema>['for'];

export const waitingPhrases: Record<Waiting, string> = {
	question: 'asks a question, or for permission',
	prompt: 'waits for your next prompt',
};

const changesSchema = v.pick(changeSchema, ['files', 'omittedFiles', 'omittedLines']);

const waitingPath = (repository: Repository, id: string) => livePath(repository, id, 'waiting.json');
const changesPath = (repository: Repository, id: string) => livePath(repository, id, 'changes.json');

export const readWaiting = (repository: Repository, id: string) =>
	parseJson(waitingSchema, readText(waitingPath(repository, id)));

export function noteWaiting(repository: Repository, id: string, waiting: Waiting | undefined): void {
	if (waiting) {
		writeAtomically(waitingPath(repository, id), JSON.stringify({for: waiting, owner: thisProcess()}));
	} else {
		remove(waitingPath(repository, id));
	}
}

/** Notes what the workspace has so far, committed or not. */
export function noteChanges(repository: Repository, id: string, changes: FileList): void {
	writeAtomically(changesPath(repository, id), JSON.stringify(changes), 0o600);
}

/** The file that holds the path of the attempt's tmux socket, while it runs under tmux. */
export const socketPointerPath = (repository: Repository, id: string) => livePath(repository, id, 'tmux');

export type LiveState = {
	waiting?: Waiting;
	/** It runs in the background, on a terminal that `attach` can join. */
	isAttachable?: boolean;
};

/** What to lay over the record of an attempt that is running here. */
export function readLiveState(repository: Repository, id: string): Partial<FileList> & LiveState {
	const changes = parseJson(changesSchema, readText(changesPath(repository, id)));
	return {
		...(changes && {omittedFiles: undefined, omittedLines: undefined, ...changes}),
		waiting: readWaiting(repository, id)?.for,
		isAttachable: exists(socketPointerPath(repository, id)),
	};
}

/** The attempts that wait for a person, newest first. No record is read. */
export function waitingIds(repository: Repository): string[] {
	function isWaiting(id: string): boolean {
		const waiting = readWaiting(repository, id);
		return waiting !== undefined && isAlive(waiting.owner, livePath(repository, id));
	}

	return listDirectory(statePath(repository, 'live')).filter(id => isWaiting(id)).toSorted().toReversed();
}

/** The same ids, with those of `waiting` first. */
export function waitingFirst(ids: string[], waiting: readonly string[]): string[] {
	const first = waiting.filter(id => ids.includes(id));
	return first.length > 0 ? [...first, ...ids.filter(id => !first.includes(id))] : ids;
}
