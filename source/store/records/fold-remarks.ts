import type {
	ContextSource, Review, PullRequest, AitEvent,
} from './events.js';

/** What has been said of an attempt, and to it. None of it changes its status. */
export type Remarks = {
	/** What its hand-offs recalled. Absent if it had none. */
	context?: ContextSource[];
	comment?: string;
	/** The last one, which may be of an earlier head. */
	review?: Review;
	/** Why a person has to look at it. */
	needsPerson?: string;
	pullRequest?: PullRequest;
};

export function foldRemarks(events: readonly AitEvent[]): Remarks {
	const briefings = events.filter(event => event.type === 'briefed');
	const sources = briefings.flatMap(({data}) => data.sources);
	const turn = events.findLast(({type}) => ['escalated', 'started', 'reviewed', 'applied', 'discarded'].includes(type));
	// A resumed run has a status of its own.
	const said = events.findLast(event => event.type === 'commented' || (event.type === 'started' && event.data.agent !== undefined));
	return {
		context: briefings.length > 0 ? [...new Map(sources.map(source => [source.id, source])).values()] : undefined,
		comment: said?.type === 'commented' && said.data.text !== '' ? said.data.text : undefined,
		review: events.findLast(event => event.type === 'reviewed')?.data,
		needsPerson: turn?.type === 'escalated' ? turn.data.reason : undefined,
		pullRequest: events.findLast(event => event.type === 'proposed')?.data,
	};
}
