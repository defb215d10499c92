import {resolveCommit, notACommit} from '../git/commands/refs.js';
import type {Attempt} from '../store/attempt.js';
import type {Loaded} from '../store/lookup.js';
import type {Store} from '../store/store.js';
import {Failure} from '../system/failure.js';
import {exists} from '../system/files/read.js';
import {oneLine} from '../system/text/printable.js';
import {absolutePath, blameFile, type TracedLine} from './blame.js';
import {readGitAiNotes, sessionsIn, type GitAiSession} from './git-ai.js';
import {lineOwners} from './line-owners.js';
import {siblingsOf} from './siblings.js';

export type Explanation = Loaded & {
	/** Absent for a line that is not committed yet. */
	commit: string | undefined;
	/** Present when a line was asked about. */
	line?: TracedLine & {path: string};
	/** By the id of each of `attempts`. */
	siblings: Map<string, Attempt[]>;
	sessions: GitAiSession[];
	skippedNotes: string[];
	isCutOff?: boolean;
	/** Attempts that wrote only some of the commit, with how many of its lines. */
	shares?: Map<string, number>;
};

/** The attempts behind a commit. Records name commits in full, so a full id is answered even before it is fetched. */
export async function explainCommit(store: Store, name: string): Promise<Explanation> {
	const {repository} = store;
	const resolved = await resolveCommit(repository, name);
	const commit = resolved ?? (/^(?:[\da-f]{40}|[\da-f]{64})$/u.test(name) ? name : undefined);
	if (commit === undefined) {
		throw notACommit(name, name !== '' && exists(absolutePath(repository, name)) ? 'For a file, name a line as FILE:LINE, or see git ait blame FILE.' : undefined);
	}

	const [found, {notes, skipped}] = await Promise.all([lineOwners(store, [commit]), readGitAiNotes(repository, [commit])]);
	const owners = found.owners.get(commit) ?? [];
	const attempts = owners.map(({attempt}) => attempt);
	if (!resolved && attempts.length === 0) {
		throw notACommit(name);
	}

	const shares = new Map(owners.flatMap(({attempt, lines}) => lines ? [[attempt.id, [...lines.values()].flat().reduce((total, [first, last]) => total + Math.max(last - first + 1, 0), 0)]] : []));
	return {
		commit, attempts, shares, unreadable: found.unreadable, siblings: await siblingsOf(store, attempts), sessions: [...notes.values()].flatMap(note => sessionsIn(note)), skippedNotes: skipped,
	};
}

/** The one attempt that wrote a line, whatever others its commit holds. */
export async function explainLine(store: Store, {file, line, revision}: {file: string; line: number; revision?: string}): Promise<Explanation> {
	const {path, lines: [traced], unreadable, skippedNotes, isCutOff} = await blameFile(store, {file, revision, ranges: [`${line},${line}`]});
	if (!traced) {
		throw new Failure(`"${oneLine(file)}" has no line ${line}.`);
	}

	const attempts = traced.attempt ? [traced.attempt] : [];
	const sessions = traced.session ? [traced.session] : [];
	return {
		commit: traced.commit?.oid, line: {...traced, path}, attempts, unreadable, siblings: await siblingsOf(store, attempts), sessions, skippedNotes, isCutOff,
	};
}
