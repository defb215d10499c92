// Brings the private record of one conversation up to date.
import type {Bookmark, Entry} from '../../agents/adapter.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {readCommit, readCommits} from '../../git/objects/cat-file.js';
import type {Attempt} from '../../store/attempt.js';
import {idAt} from '../../store/ids.js';
import {
	amendUnlessChanged, combine, emptyRecord, type Amendment,
} from '../../store/records/append.js';
import {editsAsFiles, readEdits} from '../../store/records/edits.js';
import type {Conversation} from '../../store/records/event-data.js';
import type {InPlace} from '../../store/records/facts.js';
import {takenBackTurns} from '../../store/records/turns.js';
import {storeConversation} from '../../store/refs/transcript.js';
import {titleFrom} from '../conversation/record.js';
import type {Project} from '../project.js';
import type {Histories} from './base.js';
import {
	addEdits, codeAmendmentOf, describeFirstEdit, editsInCheckouts, type LocatedEdit,
} from './code.js';
import {gatherEdits} from './gather-edits.js';
import type {HookCall} from './hook-calls.js';
import type {Places} from './places.js';
import {continueTurn, readTurns, type Reading} from './reading.js';
import {replayEdits} from './replay.js';
import {isOwnCommit, type TypedCommit} from './typed-commits.js';

/** What is new of one conversation. */
export type News = {
	agent: string;
	conversation: string;
	/** Where it began. */
	folder: string;
	/** Absent if it has no record yet. */
	attempt: Attempt | undefined;
	entriesFrom: (bookmarks: Record<string, Bookmark>) => AsyncIterable<Entry>;
	calls: readonly HookCall[];
	typed: readonly TypedCommit[];
	/** The commits that another tool has noted for it, oldest first. */
	noted?: {source: string; commits: readonly string[]};
};

/** What all conversations of one catching-up share. One that began before `heldBefore` stays in this clone. */
export type Round = {
	project: Project;
	places: Places;
	histories: Histories;
	heldBefore: number;
	allCalls: readonly HookCall[];
	usedCalls: Set<HookCall>;
};

export const nameOfConversation = ({agent, conversation}: {agent: string; conversation: string}) =>
	`${agent} ${conversation}`;

const isoTime = (time: number) => new Date(time).toISOString();

const blankState = ({places, project}: Round, {conversation, folder}: News): InPlace => ({
	conversation,
	folder,
	root: places.locate(folder)?.root ?? project.repository.mainRoot,
	bookmarks: {},
	counted: [],
	turnTimes: [],
	lastTime: 0,
	isMidTurn: false,
	editCount: 0,
	lastEditTime: 0,
	typedCommits: [],
});

/** A hook that fired after the transcript's last line knows better. */
function isMidTurn({timeline}: Reading, calls: readonly HookCall[]): boolean {
	const last = calls.at(-1);
	const turn = timeline.turns.at(-1);
	return last && last.time >= timeline.time ? last.moment !== 'stop' : turn !== undefined && turn.end === undefined;
}

async function typedCommitsOf({histories}: Round, {typed, noted}: News, earlier: readonly string[]): Promise<string[]> {
	const commits = [...new Set([...earlier, ...noted?.commits ?? []])];
	for (const candidate of typed) {
		if (!commits.includes(candidate.commit) && await isOwnCommit(histories, candidate, commits)) {
			commits.push(candidate.commit);
		}
	}

	return commits;
}

/** Each turn is one part of the conversation, so that it can be shared alone. */
async function turnsAmendment(
	project: Project,
	id: string,
	news: News,
	{digests, timeline}: Reading,
): Promise<Amendment> {
	const {storePrompts} = await project.settings();
	const {agent, conversation, attempt} = news;
	const recorded = attempt?.events.flatMap(event => event.type === 'conversation' ? [event.data] : []) ?? [];
	const parts = [...digests].map(([turn, {summary}]): Conversation => {
		const text = storePrompts ? {} : {prompts: [], answer: undefined, commands: []};
		const more = {
			...summary, ...text, part: `turn${turn}`, firstTurn: turn, agent, conversation,
		};
		return continueTurn(recorded.find(({firstTurn}) => firstTurn === turn), more);
	});
	const batch = new ObjectBatch(project.repository);
	const lines = storePrompts ? [...digests.values()].flatMap(({lines}) => lines) : [];
	const timeOf = ({firstTurn = 1}: Conversation) => isoTime(timeline.turns[firstTurn - 1]?.start ?? timeline.time);
	return {
		drops: event => event.type === 'conversation' && digests.has(event.data.firstTurn ?? 0),
		events: parts.map(data => ({type: 'conversation', data, time: timeOf(data)})),
		refs: await storeConversation(
			project.store,
			batch,
			{id, facts: {isPrivate: true}},
			{part: 'all', lines, isMore: true},
		),
		batch,
	};
}

async function firstTitle(project: Project, {digests}: Reading, [commit]: readonly string[]): Promise<string> {
	const {storePrompts} = await project.settings();
	const prompt = storePrompts ? [...digests.values()].flatMap(({summary}) => summary.prompts)[0] : undefined;
	const made = prompt === undefined && commit ? await readCommit(project.repository, commit) : undefined;
	return titleFrom(project, prompt ?? made?.message ?? '');
}

type Beginning = {id: string; time: number; base: string; title: string};

function beginningAmendment(round: Round, news: News, {id, time, base, title}: Beginning): Amendment {
	const intent = {id: idAt(time, `intent of ${nameOfConversation(news)}`), title: title || news.agent};
	const directory = round.places.locate(news.folder)?.path;
	const created = {
		intent,
		agent: news.agent,
		command: [],
		base,
		unwrapped: true,
		directory: directory ? `${directory}/` : undefined,
	};
	return {
		events: [{
			type: 'created', data: created, time: isoTime(time), id,
		}, {type: 'started', data: {}, time: isoTime(time)}],
		facts: {isPrivate: true, isHeld: time < round.heldBefore || undefined, source: news.noted?.source},
	};
}

async function editsAmendment(
	{project}: Round,
	attempt: Attempt | undefined,
	{id, base}: Beginning,
	located: LocatedEdit[],
) {
	const {repository} = project;
	const earlier = attempt ? await readEdits(repository, attempt) : [];
	const takenBack = attempt ? takenBackTurns(attempt) : new Set();
	const replay = await replayEdits(repository, base, earlier.filter(({turn}) => !takenBack.has(turn)));
	const edits = await addEdits(replay, earlier, located);
	return {...await codeAmendmentOf(repository, id, replay, attempt), files: editsAsFiles(edits)};
}

/** Until its first edit, a conversation's base follows the checkout. */
async function chooseBase(
	{histories, project}: Round,
	{attempt, noted}: News,
	state: InPlace,
	[first]: readonly LocatedEdit[],
) {
	if (attempt && (!first || attempt.facts.inPlace?.editCount !== 0)) {
		return attempt.base;
	}

	const [firstNoted] = await readCommits(project.repository, noted?.commits.slice(0, 1) ?? []);
	return firstNoted?.parents[0]
		?? histories.baseAt(state.root, first?.time ?? state.lastTime, first && describeFirstEdit(first));
}

type Progress = {reading: Reading; located: readonly LocatedEdit[]; typedCommits: string[]; commitTimes: number[]};

function nextState(before: InPlace, {calls, typed}: News, progress: Progress): InPlace {
	const {reading, located, typedCommits, commitTimes} = progress;
	const {timeline, bookmarks, counted} = reading;
	const otherTimes = [...calls, ...typed].map(({time}) => time);
	return {
		...before,
		bookmarks,
		counted,
		typedCommits,
		lastTime: Math.max(before.lastTime, timeline.time, ...otherTimes, ...commitTimes),
		root: located.at(-1)?.root ?? before.root,
		folder: timeline.folder,
		turnTimes: timeline.turns.map(({start}) => start),
		isMidTurn: isMidTurn(reading, calls),
		editCount: before.editCount + located.length,
		lastEditTime: Math.max(before.lastEditTime, located.at(-1)?.time ?? 0, ...commitTimes),
		isHooked: before.isHooked ?? (calls.length > 0 || undefined),
	};
}

/** A conversation becomes `latest` only by a commit of its agent's, and never by being found. */
function endAmendment({attempt, typed}: News, state: InPlace): Amendment {
	const hasCommitted = typed.length > 0 && state.typedCommits.length > 0;
	return {
		drops: ({type}) => type === 'ended',
		events: [{type: 'ended', data: {status: 'succeeded'}, time: isoTime(state.lastTime)}],
		facts: {inPlace: state, isOwn: attempt?.facts.isOwn ?? (hasCommitted || undefined)},
	};
}

/** Nothing, if the conversation has not really begun. */
export async function updateConversation(round: Round, news: News): Promise<Attempt | undefined> {
	const {project, places, histories, allCalls, usedCalls: used} = round;
	const {repository, store} = project;
	const {attempt, calls} = news;
	const before = attempt?.facts.inPlace ?? blankState(round, news);
	const reading = await readTurns(places, before, news.entriesFrom);
	const {timeline} = reading;
	const typedCommits = await typedCommitsOf(round, news, before.typedCommits);
	if (timeline.turns.length === 0 && typedCommits.length === 0) {
		return attempt;
	}

	const seen = await gatherEdits({
		repository, histories, timeline, calls, allCalls, used,
	});
	const located = await editsInCheckouts(repository, places, seen);
	const noted = await readCommits(repository, news.noted?.commits ?? []);
	const commitTimes = noted.map(({committer}) => Number.parseInt(committer.date, 10) * 1000);
	const state = nextState(before, news, {
		reading, located, typedCommits, commitTimes,
	});

	// A transcript without times gives 0.
	const time = Math.min(state.turnTimes.find(start => start > 0) ?? state.lastTime, ...commitTimes);
	const beginning = {
		id: attempt?.id ?? idAt(time, nameOfConversation(news)),
		time,
		base: await chooseBase(round, news, state, located),
		title: attempt ? '' : await firstTitle(project, reading, typedCommits),
	};
	return amendUnlessChanged(store, attempt ?? emptyRecord(beginning.id), combine(
		attempt ? undefined : beginningAmendment(round, news, beginning),
		await turnsAmendment(project, beginning.id, news, reading),
		!attempt || located.length > 0 ? await editsAmendment(round, attempt, beginning, located) : undefined,
		endAmendment(news, state),
	));
}
