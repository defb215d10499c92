// What may be said of a range outside this clone: no more than `push` would send once the range is pushed.
import type {Contribution, RangeSummary} from '../provenance/range.js';
import {reviewSummary, type Attempt} from '../store/attempt.js';
import type {Store} from '../store/store.js';
import {holdsSecret} from './rescan.js';

export type PublicContribution = Pick<Attempt, 'shortId' | 'agent' | 'model'> & {
	lines: number;
	/** Absent if its record stays in this clone. */
	details?: Pick<Attempt, 'checks'> & {title?: string; prompts: string[]; review?: string; costUsd?: number};
};

export type PublicSummary = Omit<RangeSummary, 'contributions'> & {contributions: PublicContribution[]};

async function publicDetails(store: Store, {attempt, prompts}: Contribution): Promise<PublicContribution['details']> {
	const {facts, privateCopy, intent, checks, usage, events} = attempt;
	if (privateCopy !== undefined || facts.isHeld) {
		return undefined;
	}

	// The title and the cost of a conversation in place may be those of its private turns.
	if (facts.isPrivate) {
		return facts.inPlace && !await holdsSecret(store, prompts) ? {prompts, checks: []} : undefined;
	}

	const details = {
		title: intent.title, prompts, checks, review: reviewSummary(attempt), costUsd: usage?.costUsd,
	};
	const recorded = events.map(event => event.type === 'unknown' ? undefined : event.data);
	return await holdsSecret(store, [details, recorded]) ? undefined : details;
}

export async function publicSummary(store: Store, summary: RangeSummary): Promise<PublicSummary> {
	const contributions = await Promise.all(summary.contributions.map(async contribution => {
		const {attempt: {shortId, agent, model}, lines} = contribution;
		return {
			shortId, agent, model, lines, details: await publicDetails(store, contribution),
		};
	}));
	return {...summary, contributions};
}
