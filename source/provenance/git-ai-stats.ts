// What git-ai's notes add to the statistics: its sessions, and the lines that they landed and that are still there.
import {listCommits} from '../git/commands/history.js';
import {resolveCommit} from '../git/commands/revision-range.js';
import {listNotes} from '../git/objects/note-tree.js';
import type {Store} from '../store/store.js';
import {countLinesIn} from './claims.js';
import {
	gitAiRef, readGitAiNotes, sessionAt, type GitAiSession,
} from './git-ai.js';
import {attemptsLinkedTo} from './link-index.js';
import {blameWrittenFiles, type LineCount} from './survival.js';

export type CountedSession = GitAiSession & {lines: LineCount};

type Request = {tip: string; since: number | undefined; countsLines: boolean};

/** A commit that an attempt has a part in is counted with that attempt instead. */
export async function countGitAiSessions(
	store: Store,
	{tip, since = 0, countsLines}: Request,
): Promise<CountedSession[]> {
	const {repository} = store;
	const notesTip = await resolveCommit(repository, gitAiRef);
	if (notesTip === undefined) {
		return [];
	}

	const [noted, history] = await Promise.all([listNotes(repository, notesTip), listCommits(repository, [tip])]);
	const candidates = history.filter(({oid, time}) => noted.has(oid) && Date.parse(time) >= since);
	const {attempts} = await attemptsLinkedTo(store, candidates.map(({oid}) => oid));
	const ours = new Set(attempts.flatMap(({links}) => links));
	const commits = candidates.filter(({oid}) => !ours.has(oid));
	const {notes} = await readGitAiNotes(repository, commits.map(({oid}) => oid));

	const sessions = new Map<string, CountedSession>();
	function linesOf(session: GitAiSession): LineCount {
		const key = `${session.agent} ${session.conversationId}`;
		const counted = sessions.get(key) ?? {...session, lines: {landed: 0, surviving: 0}};
		sessions.set(key, counted);
		return counted.lines;
	}

	const files = [...notes.values()].flatMap(note => [...note]);
	for (const [path, entries] of files) {
		for (const {session, ranges} of entries) {
			if (session) {
				linesOf(session).landed += countLinesIn(new Map([[path, ranges]]));
			}
		}
	}

	const stretch = {tip, boundaries: commits[0]?.parents ?? []};
	const paths = files.map(([path]) => path);
	for (const {commit, origin} of countsLines ? await blameWrittenFiles(repository, stretch, paths) : []) {
		const note = notes.get(commit?.oid ?? '');
		const session = note && sessionAt(note, origin.path, origin.line);
		if (session) {
			linesOf(session).surviving++;
		}
	}

	return [...sessions.values()];
}
