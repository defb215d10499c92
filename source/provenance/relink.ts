// Links commits to the attempts whose work they hold. The rest of this folder either finds links or answers from them.
//
//   find-links.ts, save-links.ts   find the links that records lack, and store them
//   fingerprints.ts                picks the few attempts worth comparing with a commit
//   changes.ts, work.ts            the patches of commits and of attempts, as they are compared
//   align.ts, overlap.ts           what two of those have in common, weighed by evidence.ts
//   link-rules.ts, match.ts        whether that is enough for a link, and which of several attempts gets it
//   edits/                         links the work that is known to have reached a checkout, edit by edit
//   lines/                         compares lines by their tokens, whatever their layout
//   claims.ts, line-owners.ts      who owns each line of a commit, by the records; attribution.ts adds the turn
//   writers.ts, earlier-places.ts  follow a line back through moves and formatters; uncommitted.ts starts on disk
//   blame.ts, why.ts, stats.ts     the answers of the commands of those names
import {presentCommits} from '../git/commands/ancestry.js';
import {commonAncestor} from '../git/commands/merge-base.js';
import {readGraph} from '../git/commands/graph.js';
import {unnamedCommits} from '../git/commands/history.js';
import {expandRange, resolveCommit} from '../git/commands/revision-range.js';
import {statePath, type Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {readCache, saveCache} from '../store/cache/cache-file.js';
import type {Link} from '../store/records/event-data.js';
import {noteLandings} from '../store/refs/notes.js';
import type {Store} from '../store/store.js';
import {withLock} from '../system/files/lock.js';
import {groupBy} from '../system/lists.js';
import {userCheckout} from '../workspace/user-checkout.js';
import {linkEdits, type LinkEditsOptions} from './edits/link-edits.js';
import {findLinks, type Found, type Rewrites} from './find-links.js';
import {readFingerprints, versionOf} from './fingerprints.js';
import {readLinkIndex, type IndexEntry} from './link-index.js';
import {keepLinks, recordLinks} from './save-links.js';

type RelinkOptions = Pick<LinkEditsOptions, 'onProgress'> & {
	/** Git is waiting, so known work is left for the next reader. */
	isInHook?: boolean;
	/** As `git log` takes it. Without one: the commits of HEAD and its upstream that no earlier call looked at. */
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

const progressCacheName = 'relinked-1';
const maxTipsRemembered = 50;

/** Parents first. No attempt's work is in a commit that its base already has. */
async function commitsAfterBases(
	repository: Repository,
	revisions: readonly string[],
	entries: readonly IndexEntry[],
): Promise<string[]> {
	const bases = await presentCommits(repository, entries.map(({base}) => base));
	const commonBase = await commonAncestor(repository, [...bases]);
	if (entries.length === 0) {
		return [];
	}

	const graph = await readGraph(repository, revisions, commonBase ? [commonBase] : []);
	return [...graph.keys()].toReversed();
}

/** An unnamed commit, which no branch or tag has, keeps its lines, but does not make an attempt count as landed. */
function linksToSave(found: readonly Found[], unnamed: ReadonlySet<string>): Link[] {
	return found.flatMap(({link}) => {
		if (!unnamed.has(link.commit)) {
			return [link];
		}

		return link.commit === link.head ? [] : [{...link, holds: undefined}];
	});
}

/** Resolves with the attempt as it is afterwards. */
async function saveLinksOf(
	store: Store,
	attempt: Attempt,
	links: readonly Link[],
	madeHere?: ReadonlySet<string>,
): Promise<Attempt> {
	const belongsInRecord = ({commit}: Link) => attempt.facts.isOwn === true && madeHere?.has(commit) === true;
	let current = attempt;
	for (const [isForRecord, group] of groupBy(links, belongsInRecord)) {
		current = await (isForRecord ? recordLinks(store, current, group) : keepLinks(store, current, group));
	}

	return current;
}

async function saveFound(
	store: Store,
	found: readonly Found[],
	unnamed: ReadonlySet<string>,
	madeHere?: ReadonlySet<string>,
): Promise<Relinked['links']> {
	const saved: Relinked['links'] = [];
	for (const group of groupBy(found, ({attempt}) => attempt.id).values()) {
		const [first] = group;
		if (first) {
			const links = linksToSave(group, unnamed);
			const attempt = await saveLinksOf(store, first.attempt, links, madeHere);
			saved.push(...links.map(link => ({...link, attempt})));
		}
	}

	await noteLandings(store.repository, [...new Set(saved.map(({attempt}) => attempt))]);
	return saved;
}

const commitsOf = (found: readonly Found[]) => found.map(({link}) => link.commit);

async function relinkRange(store: Store, range: string): Promise<Relinked> {
	const {repository} = store;
	const revisions = await expandRange(userCheckout(repository), range);
	const entries = await readLinkIndex(store);
	const commits = await commitsAfterBases(repository, revisions, entries);
	const fingerprints = await readFingerprints(repository, entries);
	const found = await findLinks(store, {commits, entries, fingerprints});
	const unnamed = await unnamedCommits(repository, commitsOf(found), []);
	return {examined: commits.length, links: await saveFound(store, found, unnamed)};
}

/** What earlier calls have matched with each other: the history of these commits, and these versions of attempts. */
type Progress = {tips: string[]; versions: Set<string>};

function readProgress(repository: Repository): Progress {
	const cache = readCache(repository, progressCacheName);
	return {
		tips: cache.get('tips')?.split(' ').filter(Boolean) ?? [],
		versions: new Set(cache.get('attempts')?.split(' ')),
	};
}

function saveProgress(repository: Repository, {tips, versions}: Progress): void {
	saveCache(repository, progressCacheName, [
		['tips', [...new Set(tips)].slice(0, maxTipsRemembered).join(' ')],
		['attempts', [...versions].join(' ')],
	]);
}

/** New commits are matched with all attempts, and new attempts with all commits since their bases. */
async function catchUp(store: Store, {tips: askedTips = [], rewrites, madeHere}: RelinkOptions): Promise<Relinked> {
	const {repository} = store;
	const [entries, head, upstream] = await Promise.all([
		readLinkIndex(store),
		resolveCommit(userCheckout(repository), 'HEAD'),
		resolveCommit(userCheckout(repository), '@{upstream}'),
	]);
	const tips = [...new Set([head, upstream, ...askedTips])].filter(oid => oid !== undefined);
	const withChanges = entries.filter(entry => entry.head !== undefined && entry.head !== entry.base);
	const fingerprints = await readFingerprints(repository, withChanges);

	const progress = readProgress(repository);
	const matchable = entries.filter(entry => fingerprints.has(versionOf(entry)));
	const newAttempts = matchable.filter(entry => !progress.versions.has(versionOf(entry)));
	const hasOldAttempts = newAttempts.length < matchable.length;
	const [sinceNewBases, newCommits] = await Promise.all([
		commitsAfterBases(repository, [...tips, ...progress.tips], newAttempts),
		hasOldAttempts ? readGraph(repository, tips, progress.tips) : new Map<string, string[]>(),
	]);
	const listed = new Set(sinceNewBases);
	const earlierCommits = [...newCommits.keys()].filter(commit => !listed.has(commit)).toReversed();
	const commits = [...earlierCommits, ...sinceNewBases];
	if (commits.length === 0 && newAttempts.length === 0) {
		return {examined: 0, links: []};
	}

	const found = await findLinks(store, {
		commits, entries, fingerprints, rewrites,
	});
	const unnamed = await unnamedCommits(repository, [...tips, ...commitsOf(found)], []);
	const links = await saveFound(store, found, unnamed, madeHere);
	const namedTips = tips.filter(tip => !unnamed.has(tip));
	saveProgress(repository, {tips: [...namedTips, ...progress.tips], versions: new Set(fingerprints.keys())});
	return {examined: commits.length, links};
}

const relinkLock = ({repository}: Store) => statePath(repository, 'locks', 'relink');

/** Links commits to the attempts whose work they hold: by content, and then by what is known of the rest. */
export async function relink(store: Store, options: RelinkOptions = {}): Promise<Relinked> {
	const {range} = options;
	if (store.records.size === 0 && range === undefined) {
		return {examined: 0, links: []};
	}

	return withLock(relinkLock(store), async () => {
		const {examined, links} = range === undefined ? await catchUp(store, options) : await relinkRange(store, range);
		return {examined, links: [...links, ...(options.isInHook ? [] : await linkEdits(store, options))]};
	});
}

/**
Links only the work that is known to have reached a checkout here. That is all that a conversation in place needs.
*/
export async function relinkKnownWork(store: Store, options?: LinkEditsOptions): Promise<void> {
	await withLock(relinkLock(store), async () => linkEdits(store, options));
}
