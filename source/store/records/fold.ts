import type {FileChange} from '../../git/commands/diff.js';
import {
	UnreadableRecord, type AitEvent, type Check, type Creation, type Link,
} from './events.js';
import {foldConversation, type Talk} from './fold-conversation.js';
import {foldRemarks, type Remarks} from './fold-remarks.js';

/** One time that an attempt was applied, or with `isFound`, was found whole in a branch. `event` is the id of the event that says so. */
export type Landing = {event: string; head: string; branch?: string; commits: string[]; time: string; isFound?: boolean};

/** What every clone that holds the same events knows of an attempt. */
export type AttemptState = Creation & Talk & Remarks & {
	/** The decision if there is one, or else the outcome. */
	status: string;
	/** How the command itself went. */
	outcome: string;
	exitCode?: number;
	signal?: string;
	/** Why it was stopped or blocked, where that is known. */
	endReason?: string;
	/** Absent until something is captured. */
	head?: string;
	commits: string[];
	picked?: string[];
	files: FileChange[];
	omittedFiles?: number;
	outOfScope?: string[];
	/** The checks that ran on the present head. */
	checks: Check[];
	landings: Landing[];
	/** Every commit known to hold this attempt's work, even one whose landing was undone. */
	links: string[];
	/** The commits that were matched to it by content, the latest word on each last. */
	matches: Link[];
	/** Heads whose change was found in a branch, whole or nearly so. */
	foundHeads: string[];
	discarded?: {time: string; reason?: string};
	author?: string;
	startedAt?: string;
	endedAt?: string;
};

function withLink(state: AttemptState, link: Link, {id, time}: AitEvent): Partial<AttemptState> {
	const landing = {
		event: id, head: link.head, commits: [link.commit], time, isFound: true,
	};
	return {
		matches: [...state.matches, link],
		landings: link.holds === 'all' ? [...state.landings, landing] : state.landings,
		foundHeads: link.holds === 'all' || link.holds === 'most' ? [...state.foundHeads, link.head] : state.foundHeads,
	};
}

/** What an event changes. */
// eslint-disable-next-line complexity -- One case for each type of event.
function changeBy(event: AitEvent, state: AttemptState): Partial<AttemptState> {
	switch (event.type) {
		case 'started': {
			return {
				outcome: 'running', startedAt: state.startedAt ?? event.time, endedAt: undefined, exitCode: undefined, signal: undefined, endReason: undefined, discarded: undefined,
			};
		}

		case 'captured': {
			const checks = event.data.head === state.head ? state.checks : [];
			return {
				omittedFiles: undefined, outOfScope: undefined, ...event.data, checks,
			};
		}

		case 'ended': {
			const {status, exitCode, signal, reason} = event.data;
			// Nobody saw when a crashed command ended.
			return {
				outcome: status, exitCode, signal, endReason: reason, endedAt: status === 'crashed' ? undefined : event.time,
			};
		}

		case 'checked': {
			return event.data.head === state.head ? {checks: event.data.checks} : {};
		}

		case 'applied': {
			const landing = {...event.data, event: event.id, time: event.time};
			return {landings: [...state.landings, landing], discarded: undefined};
		}

		case 'linked': {
			return withLink(state, event.data, event);
		}

		case 'unapplied': {
			// What was found until now were copies of the landing that is taken back.
			return {landings: state.landings.filter(landing => landing.event !== event.data.event && !landing.isFound), foundHeads: []};
		}

		case 'discarded': {
			return {discarded: {time: event.time, ...event.data}};
		}

		case 'recovered': {
			return {discarded: undefined};
		}

		case 'titled': {
			return {intent: {...state.intent, title: event.data.title}};
		}

		case 'replanned': {
			return {task: state.task && {...state.task, ...event.data}};
		}

		// The other folds see to these.
		case 'created':
		case 'conversation':
		case 'briefed':
		case 'commented':
		case 'reviewed':
		case 'escalated':
		case 'proposed':
		case 'unknown': {
			return {};
		}
	}
}

/** Work that has landed is applied, whoever discarded it meanwhile. Work added since then awaits a new decision. */
function statusOf({outcome, landings, foundHeads, head, discarded}: AttemptState): string {
	if (outcome !== 'running' && [...landings.map(landing => landing.head), ...foundHeads].includes(head ?? '')) {
		return 'applied';
	}

	return discarded ? 'discarded' : outcome;
}

const blankState = (author: string | undefined) => ({
	author, status: 'queued', outcome: 'queued', commits: [], files: [], checks: [], landings: [], links: [], matches: [], foundHeads: [],
});

/** The state of an attempt, from its events in order. */
export function foldEvents(events: readonly AitEvent[]): AttemptState {
	const created = events.find(event => event.type === 'created');
	if (!created) {
		throw new UnreadableRecord('is damaged: it does not say how the attempt began');
	}

	// One object is filled in, since copying it for each event would be most of what reading a record costs.
	const state: AttemptState = Object.assign(blankState(created.author), created.data, foldConversation(created.data, events), foldRemarks(events));
	for (const event of events) {
		Object.assign(state, changeBy(event, state));
	}

	const links = new Set(events.flatMap(event => event.type === 'applied' || event.type === 'captured' ? event.data.commits : []));
	return Object.assign(state, {status: statusOf(state), links: [...new Set([...links, ...state.matches.map(({commit}) => commit)])]});
}
