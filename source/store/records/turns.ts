// A turn is one prompt and the work that it caused. A run of a plain command is one turn. They are counted from 1, over
// all the runs of an attempt. Few commands need them, so they are worked out on demand and not in the fold.
import type {Attribution, Conversation, Creation} from './event-data.js';
import type {AitEvent} from './events.js';
import {partsOf, splitRuns, type Run} from './fold-conversation.js';

export type Turn = {number: number; prompt?: string; answer?: string};

type Recorded = Pick<Creation, 'agent' | 'unwrapped'> & {events: readonly AitEvent[]};

/** In an attribution, this stands for a person. */
export const noTurn = 0;

function turnsOfPart({prompts, turns = [], answer, firstTurn}: Conversation, next: number): Turn[] {
	const length = Math.max(prompts.length, turns.length, firstTurn === undefined ? 0 : 1);
	return Array.from({length}, (_, index) => ({
		number: (firstTurn ?? next) + index,
		prompt: prompts[index],
		answer: index === length - 1 ? answer : turns[index]?.answer,
	}));
}

function turnsOfRun(run: Run, first: number): Turn[] {
	const turns: Turn[] = [];
	for (const part of partsOf(run)) {
		turns.push(...turnsOfPart(part, first + turns.length));
	}

	return turns.length > 0 ? turns : [{number: first, prompt: run.prompt, answer: partsOf(run).at(-1)?.answer}];
}

/** For each run, its turns. */
export function turnsByRun({agent, events}: Recorded): Turn[][] {
	const created = events.find(event => event.type === 'created')?.data;
	const byRun: Turn[][] = [];
	for (const run of splitRuns({agent, prompt: created?.prompt}, events).runs) {
		byRun.push(turnsOfRun(run, (byRun.at(-1)?.at(-1)?.number ?? 0) + 1));
	}

	return byRun;
}

export const turnsOf = (attempt: Recorded): Turn[] => turnsByRun(attempt).flat();

/** A run of one turn wrote all of the commits that it added, unless it also rewrote earlier ones. */
function impliedAttributions(attempt: Recorded): Attribution[] {
	const byRun = turnsByRun(attempt);
	const implied: Attribution[] = [];
	let run = 0;
	let isRunning = false;
	let earlier: readonly string[] = [];
	for (const event of attempt.unwrapped ? [] : attempt.events) {
		if (event.type === 'started' || event.type === 'ended') {
			isRunning = event.type === 'started';
			run += event.type === 'started' && event.data.agent !== undefined ? 1 : 0;
		} else if (event.type === 'captured') {
			const {commits} = event.data;
			const [only, ...others] = byRun[run] ?? [];
			const isAddition = earlier.every((commit, index) => commit === commits[index]);
			const added = isRunning && only && others.length === 0 && isAddition ? commits.slice(earlier.length) : [];
			implied.push(...added.map(commit => ({commit, turn: only?.number, lines: []})));
			earlier = commits;
		}
	}

	return implied;
}

/** What the record says of the turns behind each commit. Of several events for one commit, the last counts. */
export function attributionsOf(attempt: Recorded): Map<string, Attribution> {
	const stated = attempt.events.flatMap((event): Attribution[] => {
		if (event.type === 'linked') {
			const {commit, lines = []} = event.data;
			return lines.some(({turns}) => turns) ? [{commit, lines}] : [];
		}

		return event.type === 'attributed' ? [event.data] : [];
	});
	return new Map([...impliedAttributions(attempt), ...stated].map(attribution => [attribution.commit, attribution]));
}

export function turnAt({lines, turn}: Attribution, path: string, line: number): number | undefined {
	const file = lines.find(file => file.path === path);
	const index = file?.ranges.findIndex(([first, last]) => line >= first && line <= last) ?? -1;
	return file?.turns?.[index] ?? turn;
}

/** The turns that a rewind in the checkout took back, and that no undo has restored. */
export function takenBackTurns({events}: Pick<Recorded, 'events'>): Set<number> {
	const undone = new Set(events.flatMap(event => event.type === 'unapplied' ? [event.data.event] : []));
	return new Set(events.flatMap(event => event.type === 'rewound' && !undone.has(event.id) ? event.data.turns : []));
}

const agreement = 'y|yes|yeah|yep|yup|ok|okay|sure|please|go|ahead|on|do|it|that|this|them|both|all|so|proceed'
	+ '|continue|sounds|looks|good|great|fine|lgtm|approved?|thanks|thank|you|apply|implement|make|the|changes?|plan'
	+ '|for|with|and|now|let|lets|s|ship|correct|right|agreed|perfect|alright|option|[a-c1-9]';
const bareAgreement = new RegExp(String.raw`^[\s\p{P}\p{S}]*(?:(?:${agreement})(?:[\s\p{P}\p{S}]+|$)){0,8}$`, 'iu');

const isBareYes = ({prompt}: Turn) => prompt !== undefined && prompt.length < 60 && bareAgreement.test(prompt);

/** If a turn's prompt is only "yes, do it": the turn that it agrees to. */
export function turnAgreedTo(turns: readonly Turn[], turn: Turn): Turn | undefined {
	return isBareYes(turn) ? turns.findLast(other => other.number < turn.number && !isBareYes(other)) : undefined;
}

/** The numbers of the turns that wrote something, and of those that a bare "yes" among them agrees to. */
export function withAgreedTurns(turns: readonly Turn[], writing: ReadonlySet<number>): Set<number> {
	const writingTurns = turns.filter(({number}) => writing.has(number));
	return new Set([...writing, ...writingTurns.flatMap(turn => turnAgreedTo(turns, turn)?.number ?? [])]);
}
