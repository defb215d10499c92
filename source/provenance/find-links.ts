// The one matcher: which of some commits hold which attempts' work. Nothing is written but caches.
import {readAncestry} from '../git/commands/ancestry.js';
import {commonAncestor} from '../git/commands/merge-base.js';
import {readGraph} from '../git/commands/graph.js';
import {patchPages, rangeRequest} from '../git/patch/commit-patches.js';
import type {Repository} from '../git/repository.js';
import {ownHead, type Attempt} from '../store/attempt.js';
import {loadAttempts} from '../store/lookup.js';
import type {Link} from '../store/records/event-data.js';
import type {Store} from '../store/store.js';
import {groupBy, pagesOf} from '../system/lists.js';
import {readChanges, toChange, type Change} from './changes.js';
import {
	claimsOf, isInRanges, ownsWholeCommit, type LineOwner,
} from './claims.js';
import {findCandidates, fingerprintsOf} from './fingerprints.js';
import {findFormattedLines} from './formatted-lines.js';
import type {IndexEntry} from './link-index.js';
import {matchCommit, rangesOf} from './match.js';
import {readWork} from './work.js';

export type Found = {attempt: Attempt; link: Link};

/** By new commit, those that it replaces. */
export type Rewrites = ReadonlyMap<string, readonly string[]>;

type Search = {
	/** Parents first. */
	commits: readonly string[];
	entries: readonly IndexEntry[];
	/** Of the attempts, as `readFingerprints` gives them. */
	fingerprints: ReadonlyMap<string, string>;
	rewrites?: Rewrites;
};

/** A commit, with the ids of the attempts that may have written some of it. */
type Shortlist = {commit: string; ids: readonly string[]};

const pageSize = 500;

const hasWholeOwner = (owners: readonly LineOwner[] = []) => owners.some(owner => ownsWholeCommit(owner));

/** Commits come parents first, so that each is matched knowing what its ancestors hold. */
async function matchShortlists(
	repository: Repository,
	shortlists: readonly Shortlist[],
	attempts: readonly Attempt[],
	rewrites?: Rewrites,
): Promise<Found[]> {
	const claims = claimsOf(attempts);
	const {works, present} = await readWork(repository, attempts);
	const worksById = new Map(works.map(work => [work.attempt.id, work]));
	const newestFirst = shortlists.map(({commit}) => commit).toReversed();
	const isAncestor = await readAncestry(repository, [...new Set([...newestFirst, ...present])]);
	const found: Found[] = [];
	for (const page of pagesOf(shortlists, pageSize)) {
		const changes = await readChanges(repository, page.map(({commit}) => commit));
		for (const {commit, ids} of page) {
			const change = changes.get(commit);
			const owners = claims.get(commit) ?? [];
			if (!change || hasWholeOwner(owners)) {
				continue;
			}

			const listed = ids.map(id => worksById.get(id)).filter(work => work !== undefined);
			const unlinked = listed.filter(({attempt}) => !attempt.links.includes(commit));
			const history = {owners, isAncestor, rewrites: rewrites?.get(commit) ?? []};
			for (const {work, link, edits} of matchCommit(change, unlinked, history)) {
				work.holders.push({commit, edits, completes: link.holds === 'all'});
				work.isChosen ||= link.holds !== undefined;
				found.push({attempt: work.attempt, link});
			}
		}
	}

	return found;
}

/** Attempts whose head is itself among the commits, as after a plain merge. Two with one head get no link from this. */
function findMergedUnchanged(attempts: readonly Attempt[], commits: ReadonlySet<string>): Found[] {
	const withChanges = attempts.filter(({head, base}) => head !== base);
	const found: Found[] = [];
	for (const [head, [attempt, ...rivals]] of groupBy(withChanges, attempt => attempt.head)) {
		if (head === undefined || !commits.has(head) || !attempt || rivals.length > 0) {
			continue;
		}

		if (!attempt.landings.some(landing => landing.head === head)) {
			found.push({attempt, link: {commit: head, head, holds: 'all'}});
		}
	}

	return found;
}

async function fingerprintCommits(repository: Repository, commits: readonly string[]): Promise<Map<string, number[]>> {
	const fingerprints = new Map<string, number[]>();
	for await (const page of patchPages(repository, commits)) {
		for (const {request: commit, answer} of page) {
			fingerprints.set(commit, answer ? fingerprintsOf(toChange(answer)) : []);
		}
	}

	return fingerprints;
}

/** The links that the records lack. */
export async function findLinks(store: Store, {commits, entries, fingerprints, rewrites}: Search): Promise<Found[]> {
	const wanted = new Set(commits);
	const claimantIds = entries.filter(entry => entry.commits.some(commit => wanted.has(commit))).map(({id}) => id);
	const {attempts: claimants} = await loadAttempts(store, claimantIds);
	const claims = claimsOf(claimants);
	const unclaimed = commits.filter(commit => !hasWholeOwner(claims.get(commit)));
	const candidates = findCandidates(fingerprints, await fingerprintCommits(store.repository, unclaimed));
	const shortlists = [...candidates].map(([commit, ids]) => ({commit, ids})).filter(({ids}) => ids.length > 0);

	const ownerIdsOf = (commit: string) => claims.get(commit)?.map(({attempt}) => attempt.id) ?? [];
	const involvedIds = new Set(shortlists.flatMap(({commit, ids}) => [...ids, ...ownerIdsOf(commit)]));
	const {attempts} = await loadAttempts(store, [...involvedIds].toSorted().toReversed());
	const merged = findMergedUnchanged(claimants, wanted);
	if (shortlists.length === 0) {
		return merged;
	}

	return [...merged, ...await matchShortlists(store.repository, shortlists, attempts, rewrites)];
}

const shortlistsFor = ({id}: Attempt, commits: readonly string[]) => commits.map(commit => ({commit, ids: [id]}));

const maxCommitsSearched = 500;

/**
The commit as of which the main checkout's HEAD holds every edit of an attempt. It goes by content alone, whatever any
record claims.
*/
export async function findWholeLanding(repository: Repository, attempt: Attempt): Promise<string | undefined> {
	const {base, head = base} = attempt;
	const mainCheckout = {root: repository.mainRoot, gitDirectory: repository.commonDirectory};
	const graph = await readGraph(mainCheckout, ['HEAD'], [base]);
	if (graph.has(head)) {
		return head;
	}

	const commits = [...graph.keys()].slice(0, maxCommitsSearched).toReversed();
	if (commits.length === 0 || !await commonAncestor(repository, [base, head])) {
		return undefined;
	}

	const withoutClaims = {
		...attempt, links: attempt.commits, matches: [], landings: [], foundHeads: [],
	};
	const found = await matchShortlists(repository, shortlistsFor(attempt, commits), [withoutClaims]);
	return found.find(({link}) => link.holds === 'all')?.link.commit;
}

type Lines = NonNullable<Link['lines']>;

/** Adds to the lines that were matched as they are those that only a formatter has changed. */
function withFormattedLines(matched: Lines, written: Change | undefined, landed: Change | undefined): Link['lines'] {
	if (!written || !landed) {
		return matched;
	}

	const rangesByPath = new Map(matched.map(({path, ranges}) => [path, ranges]));
	const unchanged = landed.files.flatMap(({path, lines}) =>
		lines.filter(({number}) => isInRanges(rangesByPath.get(path) ?? [], number)));
	return rangesOf([...unchanged, ...findFormattedLines(written, landed)], landed);
}

/**
The attempt's lines in commits that were made from it and then changed, as by a formatter in a commit hook. A commit
that is wholly its work needs no link.
*/
export async function linksOfLanding(
	repository: Repository,
	attempt: Attempt,
	commits: readonly string[],
): Promise<Link[]> {
	const {base, head = base} = attempt;
	const rewrites = new Map(commits.map(commit => [commit, attempt.commits]));
	const found = await matchShortlists(repository, shortlistsFor(attempt, commits), [attempt], rewrites);
	const whole = rangeRequest(base, ownHead(attempt));
	const changes = await readChanges(repository, [whole, ...commits]);
	return commits.flatMap(commit => {
		const match = found.find(({link}) => link.commit === commit);
		const matched = match ? match.link.lines : [];
		const lines = matched && withFormattedLines(matched, changes.get(whole), changes.get(commit));
		return lines ? [{commit, head, lines}] : [];
	});
}
