import {commonAncestor, presentCommits} from '../git/commands/ancestry.js';
import {readGraph} from '../git/commands/graph.js';
import {unnamedCommits} from '../git/commands/history.js';
import {resolveCommit} from '../git/commands/refs.js';
import {expandRange} from '../git/commands/revision-range.js';
import {statePath, type Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {readCache, saveCache} from '../store/cache/cache-file.js';
import type {Link} from '../store/records/events.js';
import {noteLandings} from '../store/refs/notes.js';
import type {Store} from '../store/store.js';
import {withLock} from '../system/files/lock.js';
import {groupBy} from '../system/lists.js';
import {userCheckout} from '../workspace/user-checkout.js';
import {findLinks, type Found, type Rewrites} from './find-links.js';
import {readFingerprints, versionOf} from './fingerprints.js';
import {readLinkIndex, type IndexEntry} from './link-index.js';
import {keepLinks, recordLinks} from './save-links.js';

export type RelinkOptions = {
	/** As `git log` takes it. Without one: the commits of HEAD and its upstream that no earlier call has looked at. */
	range?: string;
	/** More commits whose history is to be looked at, when there is no range. */
	tips?: readonly string[];
	rewrites?: Rewrites;
	/** Commits that were just made in this clone. Their links to its own attempts go straight into the record. */
	madeHere?: ReadonlySet<string>;
};

export type Relinked = {
	/** How many commits were looked at. */
	examined: number;
	/** The links that are new, each with its attempt as it is now. */
	links: Array<Link & {attempt: Attempt}>;
};

const maxTips = 50;

/** No attempt's work is in a commit that its base already has. */
async function commitsAfterBases(repository: Repository, revisions: readonly string[], entries: readonly IndexEntry[]): Promise<string[]> {
	const floor = await commonAncestor(repository, [...await presentCommits(repository, entries.map(({base}) => base))]);
	const graph = entries.length > 0 ? await readGraph(repository, revisions, floor ? [floor] : []) : undefined;
	return [...graph?.keys() ?? []].toReversed();
}

/** A commit that no branch or tag has keeps its lines, but lands nothing. */
async function save(store: Store, found: readonly Found[], unnamed: ReadonlySet<string>, madeHere: RelinkOptions['madeHere']): Promise<Relinked['links']> {
	const saved: Relinked['links'] = [];
	for (const group of groupBy(found, ({attempt}) => attempt.id).values()) {
		let {attempt} = group[0]!;
		const links = group.map(({link}) => link).filter(({commit, head}) => commit !== head || !unnamed.has(commit))
			.map(link => unnamed.has(link.commit) ? {...link, holds: undefined} : link);
		for (const [isWitnessed, some] of groupBy(links, ({commit}) => attempt.facts.isOwn === true && madeHere?.has(commit) === true)) {
			attempt = await (isWitnessed ? recordLinks : keepLinks)(store, attempt, some);
		}

		const current = attempt;
		saved.push(...links.map(link => ({...link, attempt: current})));
	}

	await noteLandings(store.repository, [...new Set(saved.map(({attempt}) => attempt))]);
	return saved;
}

async function relinkRange(store: Store, range: string): Promise<Relinked> {
	const {repository} = store;
	const revisions = await expandRange(userCheckout(repository), range);
	const entries = await readLinkIndex(store);
	const commits = await commitsAfterBases(repository, revisions, entries);
	const found = await findLinks(store, {commits, entries, fingerprints: await readFingerprints(repository, entries)});
	return {examined: commits.length, links: await save(store, found, await unnamedCommits(repository, found.map(({link}) => link.commit), []), undefined)};
}

/** New commits are matched with all attempts, and the commits since their bases with new attempts. */
async function catchUp(store: Store, {tips: asked = [], rewrites, madeHere}: RelinkOptions): Promise<Relinked> {
	const {repository} = store;
	const [entries, ...heads] = await Promise.all([readLinkIndex(store), ...['HEAD', '@{upstream}'].map(async name => resolveCommit(userCheckout(repository), name))]);
	const tips = [...new Set([...heads.filter(oid => oid !== undefined), ...asked])];
	const fingerprints = await readFingerprints(repository, entries.filter(({head, base}) => head !== undefined && head !== base));
	const seen = readCache(repository, 'relinked-1');
	const seenTips = seen.get('tips')?.split(' ').filter(Boolean) ?? [];
	const seenAttempts = new Set(seen.get('attempts')?.split(' '));
	const matchable = entries.filter(entry => fingerprints.has(versionOf(entry)));
	const fresh = matchable.filter(entry => !seenAttempts.has(versionOf(entry)));
	const [forFresh, unseen] = await Promise.all([
		commitsAfterBases(repository, [...tips, ...seenTips], fresh),
		fresh.length < matchable.length ? readGraph(repository, tips, seenTips) : new Map<string, string[]>(),
	]);
	const later = new Set(forFresh);
	const commits = [...[...unseen.keys()].filter(commit => !later.has(commit)).toReversed(), ...forFresh];
	if (commits.length + fresh.length === 0) {
		return {examined: 0, links: []};
	}

	const found = await findLinks(store, {
		commits, entries, fingerprints, rewrites,
	});
	const unnamed = await unnamedCommits(repository, [...tips, ...found.map(({link}) => link.commit)], []);
	const links = await save(store, found, unnamed, madeHere);
	saveCache(repository, 'relinked-1', [
		['tips', [...new Set([...tips.filter(tip => !unnamed.has(tip)), ...seenTips])].slice(0, maxTips).join(' ')],
		['attempts', [...fingerprints.keys()].join(' ')],
	]);
	return {examined: commits.length, links};
}

/** Links commits to the attempts whose work they hold, from content alone. */
export async function relink(store: Store, options: RelinkOptions = {}): Promise<Relinked> {
	if (store.records.size === 0 && options.range === undefined) {
		return {examined: 0, links: []};
	}

	return withLock(statePath(store.repository, 'locks', 'relink'), async () => options.range === undefined ? catchUp(store, options) : relinkRange(store, options.range));
}
