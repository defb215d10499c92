// People say private things to an agent in their own checkout. So such a conversation has a private record, and gets a
// shared one only now, with just the turns that wrote a line of a commit that the remote has.
import {titleFrom} from '../attempts/conversation/record.js';
import {updateRefs} from '../git/commands/refs.js';
import {readCommit} from '../git/objects/cat-file.js';
import {countLinesIn} from '../provenance/claims.js';
import {linkId} from '../provenance/save-links.js';
import {toAttempt, type Attempt} from '../store/attempt.js';
import {loadAttempts} from '../store/lookup.js';
import {emptyRecord, prepareAmendment} from '../store/records/append.js';
import type {Conversation, EventDraft, Link} from '../store/records/event-data.js';
import {turnsOf, withAgreedTurns} from '../store/records/turns.js';
import {notesRef} from '../store/refs/names.js';
import {noteLandings} from '../store/refs/notes.js';
import {openStore, type Store} from '../store/store.js';
import {groupBy} from '../system/lists.js';
import {findLandedCommits, findPushed, type Choice} from './choose.js';
import {rereadOurRefs} from './plan.js';
import type {Round} from './round.js';

type TimedPart = {data: Conversation; time: string};

/** The turns that wrote the lines, and for a bare "yes" the turn before it. */
function partsBehind(attempt: Attempt, links: readonly Link[]): TimedPart[] {
	const writing = new Set(links.flatMap(({lines = []}) => lines.flatMap(({turns = []}) => turns)));
	const behind = withAgreedTurns(turnsOf(attempt), writing);
	return attempt.events
		.flatMap(event => event.type === 'conversation' ? [event] : [])
		.filter(({data: {firstTurn = 0}}) => behind.has(firstTurn))
		.toSorted((a, b) => (a.data.firstTurn ?? 0) - (b.data.firstTurn ?? 0));
}

/** The conversation's own title is its first prompt, which may be private. */
async function openingEvents(store: Store, attempt: Attempt, first: TimedPart, commit: string): Promise<EventDraft[]> {
	const {parents: [base = commit]} = await readCommit(store.repository, commit);
	const title = await titleFrom({store}, first.data.prompts[0] ?? '') || attempt.agent;
	const data = {
		intent: {id: attempt.intent.id, title}, agent: attempt.agent, command: [], base, unwrapped: true,
	};
	return [{type: 'created', data, time: first.time}, {type: 'started', data: {}, time: first.time}];
}

/** No clone gets the head. That keeps them from taking other people's lines in the same commits for the attempt's. */
function closingEvents(attempt: Attempt, base: string, links: readonly Link[]): EventDraft[] {
	const head = attempt.head ?? base;
	const live = links.filter(({commit}) => attempt.commits.includes(commit));
	const counted = live.length > 0 ? live : links;
	const commits = counted.map(({commit}) => commit);
	const files = [...groupBy(counted.flatMap(({lines = []}) => lines), ({path}) => path)].map(([path, same]) => ({
		path,
		status: attempt.files.find(file => file.path === path)?.status === 'added' ? 'added' : 'modified',
		additions: countLinesIn(new Map([[path, same.flatMap(({ranges}) => ranges)]])),
		deletions: 0,
	}));
	return [
		{
			type: 'captured', data: {
				base, head, commits, files,
			},
		},
		{type: 'applied', data: {head, commits}},
		{type: 'ended', data: {status: 'succeeded'}, time: attempt.endedAt},
	];
}

/** What the shared record lacks. */
async function eventsToShare(store: Store, attempt: Attempt, shared: Attempt | undefined, links: readonly Link[]) {
	const parts = partsBehind(attempt, links);
	const [[firstPart], [firstLink]] = [parts, links];
	if (!firstPart || !firstLink) {
		return [];
	}

	const known = shared?.events ?? [];
	const sharedParts = new Map(known.flatMap(event =>
		event.type === 'conversation' ? [[event.data.part, event.data]] : []));
	const newParts = parts.filter(({data}) => JSON.stringify(data) !== JSON.stringify(sharedParts.get(data.part)));
	const sharedLinks = new Map(shared?.matches.map(link => [link.commit, JSON.stringify(link.lines)]));
	const newLinks = links.filter(({commit, lines}) => sharedLinks.get(commit) !== JSON.stringify(lines));
	const opening = shared ? [] : await openingEvents(store, attempt, firstPart, firstLink.commit);
	const base = shared?.base ?? opening.find(event => event.type === 'created')?.data.base ?? firstLink.commit;
	return [
		...opening,
		...newParts.map(({data, time}): EventDraft => ({type: 'conversation', data, time})),
		...newLinks.map((data): EventDraft => ({type: 'linked', data, id: linkId(data)})),
		...(newLinks.length > 0 ? closingEvents(attempt, base, links) : []),
	];
}

async function loadShareable(round: Round, choice: Choice): Promise<Attempt[]> {
	const store = await openStore(round.store.repository);
	const ids = [...store.privateIds]
		.filter(id => !store.forgotten.has(id) && (choice.kind !== 'named' || choice.ids.includes(id)));
	const {attempts} = await loadAttempts(store, ids, ({facts, matches}) =>
		facts.inPlace !== undefined && !facts.isHeld && matches.length > 0);
	return attempts;
}

type Options = {choice: Choice; beingPushed: readonly string[]; dryRun: boolean};

/** In a dry run only the round's own list of refs changes. */
export async function shareConversations(round: Round, {choice, beingPushed, dryRun}: Options): Promise<void> {
	const {store, batch, ours} = round;
	const {repository} = store;
	const attempts = await loadShareable(round, choice);
	if (attempts.length === 0) {
		return;
	}

	const pushed = await findPushed(round, await findLandedCommits(repository, attempts), beingPushed);
	const {attempts: sharedOnes} = await loadAttempts(
		store,
		attempts.map(({id}) => id).filter(id => store.records.has(id)),
	);
	const sharedById = new Map(sharedOnes.map(attempt => [attempt.id, attempt]));
	const prepared = [];
	for (const attempt of attempts.filter(({id}) => sharedById.has(id) || !store.records.has(id))) {
		const shared = sharedById.get(attempt.id);
		const events = await eventsToShare(
			store,
			attempt,
			shared,
			attempt.matches.filter(({commit}) => pushed.has(commit)),
		);
		if (events.length > 0) {
			prepared.push(await prepareAmendment(store, batch, shared ?? emptyRecord(attempt.id), {events}));
		}
	}

	await batch.write();
	const updates = prepared.flatMap(({updates}) => updates);
	if (!dryRun) {
		await updateRefs(repository, updates);
		await noteLandings(repository, prepared.map(({amended}) => toAttempt(repository, amended)));
		await rereadOurRefs(round, [notesRef]);
	}

	store.records.update(prepared.map(({amended: {id, tips}}) => [id, tips]));
	for (const {ref, to = ''} of updates) {
		ours.set(ref, to);
	}
}
