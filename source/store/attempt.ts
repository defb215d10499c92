import path from 'node:path';
import {statePath, type Repository} from '../git/repository.js';
import {isAlive} from '../system/process/owner.js';
import {mergeEvents, type AitEvent} from './records/events.js';
import {foldEvents, type AttemptState} from './records/fold.js';
import type {StoredRecord} from './records/record.js';
import {shortId} from './refs/names.js';

/** An attempt as this clone sees it: the shared record, and its own facts. */
export type Attempt = AttemptState & StoredRecord & {
	shortId: string;
	/** The absolute path of its workspace, until that is released. */
	workspace: string | undefined;
	/** Its command is running on this machine now. */
	isLive: boolean;
};

/** Where a running attempt keeps its heartbeat and unredacted output. */
export const livePath = (repository: Repository, id: string, ...parts: string[]) => statePath(repository, 'live', id, ...parts);

/** Inferred links count here as if they were in the record, just after what it held when they were found. */
function withInferredLinks({events, facts: {inferred = []}}: StoredRecord): AitEvent[] {
	return inferred.length === 0
		? events
		: mergeEvents(events, inferred.map((link, index) => ({
			...link, type: 'linked', clock: link.clock + ((index + 1) / (inferred.length + 1)), author: undefined, line: '',
		})));
}

export function toAttempt(repository: Repository, record: StoredRecord): Attempt {
	const state = foldEvents(withInferredLinks(record));
	const {owner, workspace, progress} = record.facts;
	const isLive = owner !== undefined && isAlive(owner, livePath(repository, record.id));
	// Only the clone that ran the command can tell that it died.
	const outcome = state.outcome === 'running' && owner && !isLive ? 'crashed' : state.outcome;
	return Object.assign(state, progress, record, {
		outcome,
		status: state.status === 'running' ? outcome : state.status,
		shortId: shortId(record.id),
		workspace: workspace && path.resolve(repository.mainRoot, workspace.path),
		isLive,
	});
}

export const isDecided = ({status}: Attempt) => status === 'applied' || status === 'discarded';

export const hasChanges = ({head, base}: Attempt) => head !== undefined && head !== base;

/** It has a result that nobody has applied or discarded. */
export const awaitsDecision = (attempt: Attempt) => !isDecided(attempt) && hasChanges(attempt) && attempt.status !== 'running';

export const checksVerdict = ({checks}: Attempt) => checks.length === 0 ? 'none' : (checks.every(({passed}) => passed) ? 'passed' : 'failed');

/** The review of the code as it is now, if there is one. */
export const currentReview = ({review, head}: Attempt) => review?.head === head ? review : undefined;

export function reviewSummary(attempt: Attempt): string | undefined {
	const {review} = attempt;
	return review && [`${review.verdict}, says ${review.agent}${currentReview(attempt) ? '' : ' of an earlier version'}`, ...review.findings.map(finding => `- ${finding}`)].join('\n');
}
