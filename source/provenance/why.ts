import {resolveCommit, notACommit} from '../git/commands/revision-range.js';
import type {Attempt} from '../store/attempt.js';
import type {Loaded} from '../store/lookup.js';
import type {Store} from '../store/store.js';
import {Failure} from '../system/failure.js';
import {exists} from '../system/files/read.js';
import {oneLine} from '../system/text/printable.js';
import {absolutePath, blameFile, type TracedLine} from './blame.js';
import {countLinesIn, type LineOwner} from './claims.js';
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

const isFullId = (name: string) => /^(?:[\da-f]{40}|[\da-f]{64})$/u.test(name);

function sharesOf(owners: readonly LineOwner[]): Map<string, number> {
	const shares = new Map<string, number>();
	for (const {attempt, lines} of owners) {
		if (lines) {
			shares.set(attempt.id, countLinesIn(lines));
		}
	}

	return shares;
}

/** The attempts behind a commit. Records name commits in full, so a full id is answered even before it is fetched. */
export async function explainCommit(store: Store, name: string): Promise<Explanation> {
	const {repository} = store;
	const resolved = await resolveCommit(repository, name);
	if (resolved === undefined && !isFullId(name)) {
		const isFile = name !== '' && exists(absolutePath(repository, name));
		throw notACommit(name, isFile ? 'For a file, name a line as FILE:LINE, or see git ait blame FILE.' : undefined);
	}

	const commit = resolved ?? name;
	const [ownership, {notes, skipped}] = await Promise.all([
		lineOwners(store, [commit]),
		readGitAiNotes(repository, [commit]),
	]);
	const owners = ownership.owners.get(commit) ?? [];
	const attempts = owners.map(({attempt}) => attempt);
	if (!resolved && attempts.length === 0) {
		throw notACommit(name);
	}

	return {
		commit,
		attempts,
		shares: sharesOf(owners),
		unreadable: ownership.unreadable,
		siblings: await siblingsOf(store, attempts),
		sessions: [...notes.values()].flatMap(note => sessionsIn(note)),
		skippedNotes: skipped,
	};
}

type LineRequest = {file: string; line: number; revision?: string};

/** The one attempt that wrote a line, whatever others its commit holds. */
export async function explainLine(store: Store, {file, line, revision}: LineRequest): Promise<Explanation> {
	const blame = await blameFile(store, {file, revision, ranges: [`${line},${line}`]});
	const [traced] = blame.lines;
	if (!traced) {
		throw new Failure(`"${oneLine(file)}" has no line ${line}.`);
	}

	const attempts = traced.attempt ? [traced.attempt] : [];
	return {
		commit: traced.commit?.oid,
		line: {...traced, path: blame.path},
		attempts,
		unreadable: blame.unreadable,
		siblings: await siblingsOf(store, attempts),
		sessions: traced.session ? [traced.session] : [],
		skippedNotes: blame.skippedNotes,
		isCutOff: blame.isCutOff,
	};
}
