// Works out an attempt's state from its events. It is a pure function of them, so every clone gets the same answer.
import type {FileChange} from '../../git/commands/diff.js';
import type {
	Change, Check, Creation, Flaw, Link,
} from './event-data.js';
import {UnreadableRecord, type AitEvent} from './events.js';
import {foldConversation, type ConversationState} from './fold-conversation.js';
import {foldRemarks, type Remarks} from './fold-remarks.js';

/** One time that an attempt was applied. */
export type Landing = {
	/** The id of the event that says so. */
	event: string;
	head: string;
	branch?: string;
	commits: string[];
	time: string;
	/** No command of ours applied it: its whole change was found in a branch. */
	isFound?: boolean;
};

/** One time that some of an attempt was applied. */
export type PartLanding = Landing & {taken: string};

/** What every clone that holds the same events knows of an attempt. */
export type AttemptState = Creation & ConversationState & Remarks & {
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
	omittedLines?: Change['omittedLines'];
	outOfScope?: string[];
	flaws?: Flaw[];
	/** The checks that ran on the present head. */
	checks: Check[];
	landings: Landing[];
	parts: PartLanding[];
	/** Every commit known to hold this attempt's work, even one whose landing was undone. */
	links: string[];
	/** The commits that were matched to it by content. Of several links to one commit, the last counts. */
	matches: Link[];
	/** Heads whose change was found in a branch, whole or nearly so. */
	foundHeads: string[];
	discarded?: {time: string; reason?: string};
	author?: string;
	startedAt?: string;
	endedAt?: string;
};

function changeByLink(state: AttemptState, link: Link, {id, time}: AitEvent): Partial<AttemptState> {
	const landing = {
		event: id,
		head: link.head,
		commits: [link.commit],
		time,
		isFound: true,
	};
	const holdsAll = link.holds === 'all';
	// Whoever took a part left the rest on purpose, however small it is.
	const holdsMost = link.holds === 'most' && state.parts.length === 0;
	return {
		matches: [...state.matches, link],
		landings: holdsAll ? [...state.landings, landing] : state.landings,
		foundHeads: holdsAll || holdsMost ? [...state.foundHeads, link.head] : state.foundHeads,
	};
}

/** What an event changes. */
// eslint-disable-next-line complexity -- One case for each type of event.
function changeByEvent(event: AitEvent, state: AttemptState): Partial<AttemptState> {
	switch (event.type) {
		case 'started': {
			return {
				outcome: 'running',
				startedAt: state.startedAt ?? event.time,
				endedAt: undefined,
				exitCode: undefined,
				signal: undefined,
				endReason: undefined,
				discarded: undefined,
			};
		}

		case 'captured': {
			return {
				omittedFiles: undefined,
				omittedLines: undefined,
				outOfScope: undefined,
				flaws: undefined,
				...event.data,
				checks: event.data.head === state.head ? state.checks : [],
			};
		}

		case 'ended': {
			const {status, exitCode, signal, reason} = event.data;
			return {
				outcome: status,
				exitCode,
				signal,
				endReason: reason,
				// Nobody saw when a crashed command ended.
				endedAt: status === 'crashed' ? undefined : event.time,
			};
		}

		case 'checked': {
			return event.data.head === state.head ? {checks: event.data.checks} : {};
		}

		case 'applied': {
			const landing = {...event.data, event: event.id, time: event.time};
			return {landings: [...state.landings, landing], discarded: undefined};
		}

		case 'partly-applied': {
			return {parts: [...state.parts, {...event.data, event: event.id, time: event.time}]};
		}

		case 'linked': {
			return changeByLink(state, event.data, event);
		}

		case 'unapplied': {
			// Whatever was found in branches so far was a copy of the landing that is undone, so it goes too.
			const landings = state.landings.filter(landing => landing.event !== event.data.event && !landing.isFound);
			return {landings, parts: state.parts.filter(part => part.event !== event.data.event), foundHeads: []};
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
			return {task: state.task ? {...state.task, ...event.data} : undefined};
		}

		// `foldEvents`, `foldConversation`, `foldRemarks` and turns.ts read these. An unknown event changes nothing.
		case 'created':
		case 'conversation':
		case 'attributed':
		case 'rewound':
		case 'briefed':
		case 'commented':
		case 'line-commented':
		case 'comments-sent':
		case 'evidence-shared':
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
	const landedHeads = [...landings.map(landing => landing.head), ...foundHeads];
	if (outcome !== 'running' && head !== undefined && landedHeads.includes(head)) {
		return 'applied';
	}

	return discarded ? 'discarded' : outcome;
}

const blankState = (author: string | undefined) => ({
	author,
	status: 'queued',
	outcome: 'queued',
	commits: [],
	files: [],
	checks: [],
	landings: [],
	parts: [],
	links: [],
	matches: [],
	foundHeads: [],
});

function linkedCommits(events: readonly AitEvent[], matches: readonly Link[]): string[] {
	const listed = events
		.filter(event => event.type === 'applied' || event.type === 'captured')
		.flatMap(({data}) => data.commits);
	return [...new Set([...listed, ...matches.map(({commit}) => commit)])];
}

/** The state of an attempt, from its events in order. */
export function foldEvents(events: readonly AitEvent[]): AttemptState {
	const created = events.find(event => event.type === 'created');
	if (!created) {
		throw new UnreadableRecord('is damaged: it does not say how the attempt began');
	}

	// One object is filled in, since copying it for each event would be most of what reading a record costs.
	const state: AttemptState = Object.assign(
		blankState(created.author),
		created.data,
		foldConversation(created.data, events),
		foldRemarks(events),
	);
	for (const event of events) {
		Object.assign(state, changeByEvent(event, state));
	}

	return Object.assign(state, {status: statusOf(state), links: linkedCommits(events, state.matches)});
}
