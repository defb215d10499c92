// Records the conversations that agents hold in the user's own checkouts. Nothing runs beside them: each command
// first reads what is new. In this folder:
//
//   switch.ts, places.ts        whether this clone records them, and which folders count
//   discover.ts, reading.ts     the transcripts that have grown, and their new turns
//   hook-calls.ts               what our hooks in the agents saw; command-edits.ts says what a command changed
//   typed-commits.ts            the commits that agents made themselves
//   update.ts                   one conversation's record, from gather-edits.ts, base.ts, code.ts and replay.ts
//   take-back.ts                `rewind` in the checkout
//   unwrapped.ts                what a clone does until `init` is run again, with agent-commit.ts
import {builtInAdapters} from '../../agents/registry.js';
import {retryOnConflict} from '../../git/commands/refs.js';
import {statePath} from '../../git/repository.js';
import {GitError} from '../../git/run.js';
import {relinkKnownWork} from '../../provenance/relink.js';
import type {Attempt} from '../../store/attempt.js';
import {idEndingFor} from '../../store/ids.js';
import {loadAttempts, reloadAttempt} from '../../store/lookup.js';
import {reopenStore, type Store} from '../../store/store.js';
import {hasCode, messageOf} from '../../system/failure.js';
import {withLock} from '../../system/files/lock.js';
import {exists} from '../../system/files/read.js';
import {remove, writeAtomically} from '../../system/files/write.js';
import {groupBy} from '../../system/lists.js';
import {neutralEnvironment} from '../../system/process/environment.js';
import type {Project} from '../project.js';
import {Histories} from './base.js';
import {
	changedAmong, findTranscripts, identifyAll, markAsRead, type Problem, type Source,
} from './discover.js';
import {dropHookCalls, hasHookCalls, readHookCalls} from './hook-calls.js';
import {Places} from './places.js';
import {entriesAfter} from './reading.js';
import {inboxPath, isTurnedOff} from './switch.js';
import {hasTypedCommits, readTypedCommits, type TypedCommit} from './typed-commits.js';
import {
	nameOfConversation, updateConversation, type News, type Round,
} from './update.js';

const hourMs = 60 * 60 * 1000;
const recentCount = 50;

export const withInPlaceLock = async <T>({repository}: Project, work: () => Promise<T>) =>
	withLock(statePath(repository, 'locks', 'in-place'), work);

/** The attempt that a conversation is, or `forgotten`. */
export function findConversationId(store: Store, name: string): string | undefined {
	const ending = idEndingFor(name);
	const id = store.records.idsEndingIn(ending).find(id => store.privateIds.has(id));
	return id ?? ([...store.forgotten.keys()].some(id => id.endsWith(ending)) ? 'forgotten' : undefined);
}

export async function recentConversations(store: Store): Promise<Attempt[]> {
	const ids = [...store.privateIds].toSorted().slice(-recentCount);
	const {attempts} = await loadAttempts(store, ids, ({facts}) => facts.inPlace !== undefined);
	return attempts;
}

/**
An agent that names no conversation to its commands was in the one that was under way, or else in one by the hour.
*/
async function conversationOf(store: Store, {agent, root, time}: TypedCommit): Promise<string> {
	const attempts = await recentConversations(store);
	const states = attempts.flatMap(attempt => attempt.agent === agent ? attempt.facts.inPlace ?? [] : []);
	const [only, ...others] = states.filter(({turnTimes: [start = 0], lastTime, isMidTurn, ...state}) =>
		state.root === root && start > 0 && start <= time && (isMidTurn || lastTime >= time));
	return only && others.length === 0 ? only.conversation : `${root} ${Math.floor(time / hourMs)}`;
}

/** An agent whose transcripts we cannot search is read, whole, when it first commits. */
function entriesOf(
	{project}: Round,
	{agent, conversation, attempt}: Omit<News, 'entriesFrom'>,
	sources: Source[],
): News['entriesFrom'] {
	const adapter = builtInAdapters.find(({name}) => name === agent);
	const notes = attempt ? undefined : adapter?.notesFor?.(conversation);
	if (!adapter || !notes) {
		return bookmarks => entriesAfter(bookmarks, sources);
	}

	const {root} = project.repository;
	return () =>
		adapter.read({
			root,
			directory: root,
			scratch: inboxPath(project.repository),
			environment: neutralEnvironment(),
			notes,
			since: 0,
			output: '',
		});
}

type Subject = {agent: string; conversation: string; sources: Source[]; typed: TypedCommit[]};

/** Resolves with the attempt, unless the conversation is none of this repository's. */
async function recordSubject(round: Round, {agent, conversation, sources, typed}: Subject) {
	const {project: {store}, places, allCalls} = round;
	const id = findConversationId(store, nameOfConversation({agent, conversation}));
	const main = sources.find(({isSubagent}) => !isSubagent);
	const folder = main && places.locate(main.folder) ? main.folder : typed[0]?.root;
	if (id === 'forgotten' || (id === undefined && folder === undefined)) {
		return undefined;
	}

	// OpenCode tells its hooks of a subagent's own id, which is the key of its transcript.
	const ids = new Set([conversation, ...sources.map(({key}) => key)]);
	const calls = allCalls.filter(call => call.agent === agent && ids.has(call.conversation));
	return retryOnConflict(async () => {
		const attempt = id === undefined ? undefined : await reloadAttempt(store, id);
		const news = {
			agent, conversation, folder: folder ?? '', attempt, calls, typed,
		};
		return updateConversation(round, {...news, entriesFrom: entriesOf(round, news, sources)});
	});
}

/** A transcript that cannot be read is added to `problems`, and costs nothing else. */
export async function recordSubjects(round: Round, subjects: readonly Subject[], problems: Problem[]): Promise<void> {
	// Broken settings, a full disk or a read-only repository are no fault of a transcript, which is read again next
	// time.
	await round.project.settings();
	for (const subject of subjects) {
		try {
			await recordSubject(round, subject);
		} catch (error) {
			if (error instanceof GitError || hasCode(error, 'ENOSPC', 'EROFS')) {
				throw error;
			}

			problems.push(...subject.sources.map(({file}) => ({file, reason: messageOf(error)})));
		}
	}
}

function groupByConversation(
	sources: Source[],
	others: Array<{agent: string; conversation: string}>,
	typed: TypedCommit[],
): Subject[] {
	const named = typed.flatMap(({agent, conversation}) => conversation === undefined ? [] : [{agent, conversation}]);
	const sourcesByName = groupBy(sources, source => nameOfConversation(source));
	const all = new Map([...sources, ...others, ...named].map(subject => [nameOfConversation(subject), subject]));
	return [...all].map(([name, {agent, conversation}]) => ({
		agent,
		conversation,
		sources: sourcesByName.get(name) ?? [],
		typed: typed.filter(commit => commit.agent === agent && commit.conversation === conversation),
	}));
}

async function readNews(project: Project, since: number): Promise<void> {
	const {repository, store} = project;
	const places = new Places(store);
	// These are read before the transcripts, which then have at least all that led up to them.
	const [allCalls, typed] = [readHookCalls(repository), readTypedCommits(repository)];
	const conversations = typed.flatMap(({conversation}) => conversation ?? []);
	const changed = changedAmong(repository, findTranscripts(places, {since, conversations}));
	const problems: Problem[] = [];
	const round: Round = {
		project, places, histories: new Histories(repository), heldBefore: since, allCalls, usedCalls: new Set(),
	};
	await recordSubjects(round, groupByConversation(await identifyAll(changed, problems), allCalls, typed), problems);
	for (const commit of typed.filter(({conversation}) => conversation === undefined)) {
		await recordSubject(round, {
			agent: commit.agent, conversation: await conversationOf(store, commit), sources: [], typed: [commit],
		});
	}

	markAsRead(repository, changed, problems);
	dropHookCalls(repository, round.usedCalls);
	for (const {file} of typed) {
		remove(file);
	}
}

/** With no attempts of another kind, git's hooks have nothing to do, and a file tells them so. */
function tellGitHooks({repository, records, privateIds}: Store): void {
	const file = inboxPath(repository, 'alone');
	const isAlone = records.size === privateIds.size;
	if (isAlone && !exists(file)) {
		writeAtomically(file, '');
	} else if (!isAlone) {
		remove(file);
	}
}

/** `since` is when this clone began. Whatever goes wrong, the command goes on with what was recorded before. */
export async function catchUp(project: Project, since: number): Promise<void> {
	const {repository} = project;
	try {
		if (isTurnedOff(repository)) {
			remove(inboxPath(repository));
			return;
		}

		const hasNews = hasHookCalls(repository) || hasTypedCommits(repository)
			|| changedAmong(repository, findTranscripts(new Places(project.store), {since})).length > 0;
		if (hasNews) {
			await withInPlaceLock(project, async () => {
				project.store = await reopenStore(project.store);
				await readNews(project, since);
			});
		}

		if (project.store.privateIds.size > 0) {
			await relinkKnownWork(project.store);
		}

		tellGitHooks(project.store);
	} catch (error) {
		if (!hasCode(error, 'EACCES', 'EPERM', 'EROFS')) {
			project.notify(`Conversations in this checkout could not be read: ${messageOf(error)}`);
		}
	}
}
