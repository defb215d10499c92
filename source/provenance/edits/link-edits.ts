// Links commits to the known work whose lines they hold. That needs no threshold, unlike a link from content alone.
import {commitsSince} from '../../git/commands/history.js';
import {configuredIdentity} from '../../git/commands/identity.js';
import {readCommits} from '../../git/objects/cat-file.js';
import type {Commit} from '../../git/objects/formats.js';
import type {FilePatch} from '../../git/patch/parse.js';
import type {Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {readCache, saveCache} from '../../store/cache/cache-file.js';
import type {Store} from '../../store/store.js';
import {sha1} from '../../system/hash.js';
import {groupBy, pagesOf} from '../../system/lists.js';
import {
	claimsOf, ownsLine, ownsWholeCommit, type LineOwner,
} from '../claims.js';
import {isTelling} from '../evidence.js';
import {attemptsLinkedTo} from '../link-index.js';
import {listCommitsMadeHere, listWorkingTips} from './checkouts.js';
import {ownersInCommit, readFilePatches, turnLinesOf} from './commits.js';
import {
	isPersons, LedgerReader, listKnownWork, mayBeIn, type OwnedEdit, type Work,
} from './known-work.js';
import type {Ledger} from './ledger.js';
import {saveEditLinks, type FoundLines} from './save-edit-links.js';

const cacheName = 'edit-links-1';
const pageSize = 50;
const maxTipsRemembered = 500;
const leastTellingLines = 3;

const timeOf = ({date}: Commit['author']) => Number.parseInt(date, 10) * 1000;

type Examination = {
	repository: Repository;
	claims: ReadonlyMap<string, LineOwner[]>;
	isOwn: (commit: Commit) => Promise<boolean>;
	found: FoundLines[];
};

function ownCommitTest(repository: Repository): Examination['isOwn'] {
	const email = configuredIdentity(repository, 'author')?.email;
	let madeHere: Promise<Set<string>> | undefined;
	return async ({oid, author, committer}) => {
		if (author.email === email || committer.email === email) {
			return true;
		}

		madeHere ??= listCommitsMadeHere(repository);
		const commits = await madeHere;
		return commits.has(oid);
	};
}

/** A commit from elsewhere holds a conversation's lines only as a copy of one from here, such as a squash. */
function mayHaveTravelled({found}: Examination, attempt: Attempt, paths: ReadonlySet<string>): boolean {
	return found.some(other => other.attempt.id === attempt.id && other.lines.some(({path}) => paths.has(path)))
		|| attempt.matches.some(link => link.lines?.some(({path}) => paths.has(path)));
}

async function examine(examination: Examination, ledger: Ledger<OwnedEdit>, commit: Commit, files: FilePatch[]) {
	const {repository, claims, found} = examination;
	const time = timeOf(commit.committer);
	const isOwn = await examination.isOwn(commit);
	// Git gives the time only to the second.
	const couldHold = ({attempt, time: editTime}: OwnedEdit) =>
		editTime < time + 1000 && attempt.base !== commit.oid && (isOwn || attempt.unwrapped === true);
	const isNoted = ({facts}: Attempt) =>
		facts.source !== undefined && facts.inPlace?.typedCommits.includes(commit.oid) === true;
	const {owners, versions} = await ownersInCommit(repository, ledger, {
		commit: commit.oid,
		files,
		isMerge: commit.parents.length > 1,
		isPossible: edit => isNoted(edit.attempt) || couldHold(edit),
		isDoubtful: edit => edit.evidence === 'guess' && edit.time >= time,
	});
	const others = claims.get(commit.oid)?.filter(({attempt}) => !attempt.facts.inPlace) ?? [];
	const free = turnLinesOf(owners).filter(line =>
		!isPersons(line) && !others.some(other => ownsLine(other, line.path, line.line)));
	for (const [attempt, lines] of groupBy(free, ({edit}) => edit.attempt)) {
		const textOf = ({path, line}: (typeof lines)[number]) =>
			versions.find(version => version.path === path)?.lines[line - 1];
		// An imported conversation may be from when the user had another address.
		const isUnmistakable = () => attempt.facts.isHeld === true
			&& lines.filter(line => isTelling(textOf(line) ?? '')).length >= leastTellingLines;
		if (
			isOwn
			|| isNoted(attempt)
			|| mayHaveTravelled(examination, attempt, new Set(lines.map(({path}) => path)))
			|| isUnmistakable()
		) {
			found.push({attempt, commit: commit.oid, lines: lines.map(({path, line, turn}) => ({path, line, turn}))});
		}
	}
}

async function findLines(store: Store, works: readonly Work[], oids: readonly string[], onProgress?: OnProgress) {
	const {repository} = store;
	const {attempts: claimants} = await attemptsLinkedTo(store, oids);
	const examination: Examination = {
		repository, claims: claimsOf(claimants), isOwn: ownCommitTest(repository), found: [],
	};
	const open = oids.filter(oid => !examination.claims.get(oid)?.some(owner => ownsWholeCommit(owner)));
	const reader = new LedgerReader(store);
	for (const [index, page] of pagesOf(open, pageSize).entries()) {
		onProgress?.(index * pageSize, open.length);
		const [commits, patches] = await Promise.all([
			readCommits(repository, page),
			readFilePatches(repository, page),
		]);
		const span = {
			from: Math.min(...commits.map(({author}) => timeOf(author))),
			until: Math.max(...commits.map(({committer}) => timeOf(committer))) + 1000,
			paths: new Set([...patches.values()].flat().flatMap(({path, previousPath = path}) => [path, previousPath])),
		};
		const ledger = await reader.read(works.filter(work => mayBeIn(work, span)));
		for (const commit of commits) {
			await examine(examination, ledger, commit, patches.get(commit.oid) ?? []);
		}
	}

	return examination.found;
}

type OnProgress = (done: number, total: number) => void;

export type LinkEditsOptions = {tips?: readonly string[]; onProgress?: OnProgress};

/** For each conversation, its version and the time up to which its edits have been looked for. */
const markOf = ({version, until}: Work) => `${version} ${until}`;

/** Changes whenever a private record does. */
const digestOfPrivate = ({privateIds, records}: Store) =>
	sha1([...privateIds].toSorted().map(id => records.get(id)?.local).join(' '));

/** New commits are matched with all known work, and a conversation's new edits with all commits since. */
export async function linkEdits(store: Store, {tips: askedTips = [], onProgress}: LinkEditsOptions = {}) {
	const {repository} = store;
	const progress = readCache(repository, cacheName);
	const seenTips = progress.get('tips')?.split(' ').filter(Boolean) ?? [];
	const workingTips = await listWorkingTips(repository);
	const tips = [...new Set([...workingTips, ...askedTips])];
	if (tips.every(tip => seenTips.includes(tip)) && progress.get('private') === digestOfPrivate(store)) {
		return [];
	}

	const works = await listKnownWork(store);
	const changed = works.filter(work =>
		work.version !== undefined && !progress.get(work.id)?.startsWith(`${work.version} `));
	const changedSince = changed.map(work => Number(progress.get(work.id)?.split(' ')[1] ?? work.from));
	const earliest = (times: readonly number[]) => times.toSorted((a, b) => a - b)[0];
	const [again, unseen] = await Promise.all([
		commitsSince(repository, earliest(changedSince), tips, []),
		commitsSince(repository, earliest(works.map(({from}) => from)), tips, seenTips),
	]);
	const inAgain = new Set(again);
	const commits = [...unseen.filter(commit => !inAgain.has(commit)), ...again];
	const found = commits.length > 0 ? await findLines(store, works, commits, onProgress) : [];
	const links = await saveEditLinks(store, {found, examined: commits, changedIds: changed.map(({id}) => id)});
	saveCache(repository, cacheName, [
		[
			'tips',
			[...new Set([...workingTips, ...tips, ...seenTips])]
				.slice(0, Math.max(maxTipsRemembered, workingTips.length))
				.join(' '),
		],
		['private', digestOfPrivate(store)],
		...works.filter(({version}) => version !== undefined).map(work => [work.id, markOf(work)] as const),
	]);
	return links;
}
