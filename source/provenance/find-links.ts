// The one matcher: which of some commits hold which attempts' work. Nothing is written but caches.
import {commonAncestor, readAncestry} from '../git/commands/ancestry.js';
import {readGraph} from '../git/commands/graph.js';
import {patchesOf, patchPages} from '../git/patch/patches.js';
import type {Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {loadAttempts} from '../store/lookup.js';
import type {Link} from '../store/records/events.js';
import type {Store} from '../store/store.js';
import {groupBy, pagesOf} from '../system/lists.js';
import {claimsOf} from './claims.js';
import {findCandidates, printsOf} from './fingerprints.js';
import type {IndexEntry} from './link-index.js';
import {matchCommit, type Work} from './match.js';
import {readWork} from './work.js';

export type Found = {attempt: Attempt; link: Link};

/** By new commit, those that it replaces. */
export type Rewrites = ReadonlyMap<string, readonly string[]>;

export type Search = {commits: readonly string[]; entries: readonly IndexEntry[]; fingerprints: ReadonlyMap<string, string>; rewrites?: Rewrites};

type Contest = {commit: string; ids: readonly string[]};

/** Commits come parents first, so that each is judged knowing what its ancestors hold. */
async function decide(repository: Repository, contests: readonly Contest[], attempts: readonly Attempt[], rewrites?: Rewrites): Promise<Found[]> {
	const claims = claimsOf(attempts);
	const {works, present} = await readWork(repository, attempts);
	const byId = new Map(works.map(work => [work.attempt.id, work]));
	const isAncestor = await readAncestry(repository, [...new Set([...contests.map(({commit}) => commit).toReversed(), ...present])]);
	const found: Found[] = [];
	for (const page of pagesOf(contests, 500)) {
		const patches = await patchesOf(repository, page.map(({commit}) => commit));
		for (const {commit, ids} of page.filter(({commit}) => patches.has(commit))) {
			const owners = claims.get(commit) ?? [];
			const candidates = ids.flatMap((id): Work | never[] => byId.get(id) ?? []).filter(({attempt}) => !attempt.links.includes(commit));
			const matches = owners.some(({lines}) => !lines) ? [] : matchCommit(patches.get(commit)!, candidates, {owners, isAncestor, rewrites: rewrites?.get(commit) ?? []});
			for (const {work, link, edits} of matches) {
				work.held.push({commit, edits, isLast: link.holds === 'all'});
				work.isChosen ||= link.holds !== undefined;
				found.push({attempt: work.attempt, link});
			}
		}
	}

	return found;
}

/** Attempts whose head is itself among the commits, as after a plain merge. Of two with one head, only an applied one counts. */
function mergedAsTheyAre(attempts: readonly Attempt[], commits: ReadonlySet<string>): Found[] {
	const merged = attempts.filter(({head, base}) => head !== base && commits.has(head ?? ''));
	return [...groupBy(merged, ({head}) => head!)].flatMap(([head, [attempt, ...rivals]]) =>
		rivals.length > 0 || attempt!.landings.some(landing => landing.head === head) ? [] : [{attempt: attempt!, link: {commit: head, head, holds: 'all'}}]);
}

/** The links that the records lack. `commits` come parents first. */
export async function findLinks(store: Store, {commits, entries, fingerprints, rewrites}: Search): Promise<Found[]> {
	const wanted = new Set(commits);
	const naming = entries.filter(entry => entry.commits.some(commit => wanted.has(commit)));
	const {attempts: named} = await loadAttempts(store, naming.map(({id}) => id));
	const claims = claimsOf(named);
	const prints = new Map<string, number[]>();
	for await (const page of patchPages(store.repository, commits.filter(commit => claims.get(commit)?.every(({lines}) => lines) ?? true))) {
		for (const [commit, patch] of page) {
			prints.set(commit, patch ? printsOf(patch) : []);
		}
	}

	const contests = [...findCandidates(fingerprints, prints)].filter(([, ids]) => ids.length > 0).map(([commit, ids]) => ({commit, ids}));
	const involved = new Set(contests.flatMap(({commit, ids}) => [...ids, ...(claims.get(commit) ?? []).map(({attempt}) => attempt.id)]));
	const {attempts} = await loadAttempts(store, [...involved].toSorted().toReversed());
	return [...mergedAsTheyAre(named, wanted), ...(contests.length > 0 ? await decide(store.repository, contests, attempts, rewrites) : [])];
}

const maxCommits = 500;

/** The commit as of which the main checkout's HEAD holds every edit of an attempt. It goes by content alone, whatever any record claims. */
export async function findWholeLanding(repository: Repository, attempt: Attempt): Promise<string | undefined> {
	const {base, head = base} = attempt;
	const graph = await readGraph({root: repository.mainRoot, gitDirectory: repository.commonDirectory}, ['HEAD'], [base]);
	if (graph.has(head)) {
		return head;
	}

	const bare = {
		...attempt, links: attempt.commits, matches: [], landings: [], foundHeads: [],
	};
	const contests = [...graph.keys()].slice(0, maxCommits).toReversed().map(commit => ({commit, ids: [attempt.id]}));
	const found = contests.length > 0 && await commonAncestor(repository, [base, head]) ? await decide(repository, contests, [bare]) : [];
	return found.find(({link}) => link.holds === 'all')?.link.commit;
}

/** The attempt's lines in commits that were made from it and then changed, as by a formatter in a commit hook. */
export async function linksOfLanding(repository: Repository, attempt: Attempt, commits: readonly string[]): Promise<Link[]> {
	const rewrites = new Map(commits.map(commit => [commit, attempt.commits]));
	const found = await decide(repository, commits.map(commit => ({commit, ids: [attempt.id]})), [attempt], rewrites);
	return commits.map(commit => ({commit, head: attempt.head!, lines: (found.find(({link}) => link.commit === commit)?.link ?? {lines: []}).lines})).filter(({lines}) => lines);
}
