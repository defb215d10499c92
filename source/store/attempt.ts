import type {Repository} from '../git/repository.js';
import {isAlive} from '../system/process/owner.js';
import {livePath, readLiveState, type LiveState} from './live.js';
import type {Check, Evidence} from './records/event-data.js';
import {mergeEvents, type AitEvent} from './records/events.js';
import {foldEvents, type AttemptState, type Landing} from './records/fold.js';
import type {StoredRecord} from './records/record.js';
import {shortId} from './refs/names.js';
import {readServer} from './server.js';
import {resolveWorkspacePath} from './workspace-path.js';

/** An attempt as this clone sees it: the shared record, and its own facts. */
export type Attempt = AttemptState & StoredRecord & LiveState & {
	shortId: string;
	/** The absolute path of its workspace, until that is released. */
	workspace: string | undefined;
	/** Its command is running on this machine now. */
	isLive: boolean;
	/** Where its server answers, while that runs on this machine. */
	url: string | undefined;
};

/** The record's events, and a `linked` event for each link that this clone has inferred and not published. */
function withInferredLinks({events, facts: {inferred = []}}: StoredRecord): AitEvent[] {
	if (inferred.length === 0) {
		return events;
	}

	const linkEvents = inferred.map((link, index): AitEvent => {
		// Part of a tick puts the link after the events that the record had when it was found, and before the next.
		const fraction = (index + 1) / (inferred.length + 1);
		return {
			...link,
			type: 'linked',
			clock: link.clock + fraction,
			author: undefined,
			line: '',
		};
	});
	return mergeEvents(events, linkEvents);
}

export function toAttempt(repository: Repository, record: StoredRecord): Attempt {
	const state = foldEvents(withInferredLinks(record));
	const {owner, workspace, progress} = record.facts;
	const isLive = owner !== undefined && isAlive(owner, livePath(repository, record.id));
	// Only the clone that ran the command can tell that it died.
	const hasCrashed = state.outcome === 'running' && owner !== undefined && !isLive;
	const outcome = hasCrashed ? 'crashed' : state.outcome;
	const soFar = isLive ? {...progress, ...readLiveState(repository, record.id)} : progress;
	return Object.assign(state, soFar, record, {
		outcome,
		status: state.status === 'running' ? outcome : state.status,
		shortId: shortId(record.id),
		workspace: workspace ? resolveWorkspacePath(repository, workspace.path) : undefined,
		isLive,
		url: workspace ? readServer(repository, record.id)?.url : undefined,
	});
}

/** When the attempt was created. */
export function firstEventTime({id, events}: Attempt): string {
	const first = events[0];
	if (!first) {
		throw new Error(`Attempt ${id} was loaded without its events.`);
	}

	return first.time;
}

/** When it last ran or was edited, in milliseconds. */
export function workedAt(attempt: Attempt): number {
	const last = attempt.events.findLast(({type}) => type === 'started' || type === 'captured' || type === 'ended');
	return Date.parse(last?.time ?? firstEventTime(attempt));
}

export const isDecided = ({status}: Attempt) => status === 'applied' || status === 'discarded';

export const hasChanges = ({head, base}: Attempt) => head !== undefined && head !== base;

/** It has changes, or its workspace has something that is in no commit. */
export const holdsWork = (attempt: Attempt) =>
	hasChanges(attempt) || attempt.facts.skipped !== undefined || attempt.facts.rebase !== undefined;

/** It has a result that nobody has applied or discarded. */
export function awaitsDecision(attempt: Attempt): boolean {
	return !isDecided(attempt) && hasChanges(attempt) && attempt.status !== 'running' && !attempt.unwrapped;
}

/** Each time that all or some of it landed, oldest first. */
export const allLandings = ({landings, parts}: Attempt): Landing[] =>
	[...landings, ...parts].toSorted((a, b) => Date.parse(a.time) - Date.parse(b.time));

export const checkSummary = ({command, passed}: Check) => `${passed ? 'passed' : 'FAILED'}: ${command}`;

export function checksVerdict({checks}: Attempt): 'none' | 'passed' | 'failed' {
	if (checks.length === 0) {
		return 'none';
	}

	return checks.every(({passed}) => passed) ? 'passed' : 'failed';
}

/** Its head, or the commit under that if a landing added one for what the commit hooks changed. */
export function ownHead({base, head = base, commits, landings}: Attempt): string {
	const endsInHookChanges = !commits.includes(head) && landings.some(landing => landing.head === head);
	return endsInHookChanges ? commits.at(-1) ?? head : head;
}

/** The review of the code as it is now, if there is one. */
export function currentReview(attempt: Attempt): Attempt['review'] {
	const {review, head} = attempt;
	return review?.head === head || review?.head === ownHead(attempt) ? review : undefined;
}

/** The last review's verdict, then its findings, one a line. */
export function reviewSummary(attempt: Attempt): string | undefined {
	const {review} = attempt;
	if (!review) {
		return undefined;
	}

	const version = currentReview(attempt) ? '' : ' of an earlier version';
	const findings = review.findings.map(finding => `- ${finding}`);
	return [`${review.verdict}, says ${review.agent}${version}`, ...findings].join('\n');
}

export type ShownEvidence = Evidence & {isStale: boolean; isShared: boolean};

/** This clone's evidence and what others have shared, oldest first. It is stale once the code has changed. */
export function evidenceOf(attempt: Attempt): ShownEvidence[] {
	const {base, head = base, facts: {evidence = []}, sharedEvidence, isLive} = attempt;
	const keyOf = ({kind, name, time}: Evidence) => JSON.stringify([kind, name, time]);
	const sharedKeys = new Set(sharedEvidence.map(item => keyOf(item)));
	const isCurrent = (item: Evidence) =>
		item.head === head || item.head === ownHead(attempt) || (isLive && item.tree !== undefined);
	return [...sharedEvidence, ...evidence.filter(item => !sharedKeys.has(keyOf(item)))]
		.map(item => ({...item, isStale: !isCurrent(item), isShared: sharedKeys.has(keyOf(item))}))
		.toSorted((a, b) => Date.parse(a.time) - Date.parse(b.time));
}
