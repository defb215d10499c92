import type {
	ContextSource, Evidence, PullRequest, Review,
} from './event-data.js';
import type {AitEvent} from './events.js';
import {foldComments, type LineComment} from './fold-comments.js';

/** What has been said of an attempt, and to it. None of it changes its status. */
export type Remarks = {
	/** What its hand-offs recalled. Absent if it had none. */
	context?: ContextSource[];
	comment?: string;
	comments: LineComment[];
	/** The last one, which may be of an earlier head. */
	review?: Review;
	/** Why a person has to look at it. */
	needsPerson?: string;
	pullRequest?: PullRequest;
	sharedEvidence: Evidence[];
};

function recalledSources(events: readonly AitEvent[]): ContextSource[] | undefined {
	const briefings = events.filter(event => event.type === 'briefed');
	if (briefings.length === 0) {
		return undefined;
	}

	const sources = briefings.flatMap(({data}) => data.sources);
	return [...new Map(sources.map(source => [source.id, source])).values()];
}

const isResumedRun = (event: AitEvent) => event.type === 'started' && event.data.agent !== undefined;

/** An empty comment clears the one before it, and so does a resumed run. */
function currentComment(events: readonly AitEvent[]): string | undefined {
	const last = events.findLast(event => event.type === 'commented' || isResumedRun(event));
	return last?.type === 'commented' && last.data.text !== '' ? last.data.text : undefined;
}

const typesThatEndEscalation = new Set(['started', 'reviewed', 'applied', 'discarded']);

function escalationReason(events: readonly AitEvent[]): string | undefined {
	const last = events.findLast(({type}) => type === 'escalated' || typesThatEndEscalation.has(type));
	return last?.type === 'escalated' ? last.data.reason : undefined;
}

export function foldRemarks(events: readonly AitEvent[]): Remarks {
	return {
		context: recalledSources(events),
		comment: currentComment(events),
		comments: foldComments(events),
		review: events.findLast(event => event.type === 'reviewed')?.data,
		needsPerson: escalationReason(events),
		pullRequest: events.findLast(event => event.type === 'proposed')?.data,
		sharedEvidence: events.flatMap(event => event.type === 'evidence-shared' ? event.data.items : []),
	};
}
