// Every line that attempts wrote in a stretch of history, commit by commit.
import {listCommits, type DatedCommit} from '../git/commands/history.js';
import {notACommit} from '../git/commands/revision-range.js';
import {
	addedRanges, addLine, shallowCommits, type RangesByFile,
} from '../git/patch/added-ranges.js';
import {GitError} from '../git/run.js';
import type {Attempt} from '../store/attempt.js';
import type {Unreadable} from '../store/records/record.js';
import type {Store} from '../store/store.js';
import {hasPersonsLines, readTurnFinder, type TurnFinder} from './attribution.js';
import {ownersAtCutOff, type LineOwner} from './claims.js';
import {lineOwners, ownerOfLine} from './line-owners.js';

export type AuthoredCommit = DatedCommit & {owners: Array<{attempt: Attempt; files: RangesByFile}>};

type PersonTest = (attempt: Attempt, path: string, line: number) => boolean;

/** Tells the lines of a commit that a person wrote in an attempt's workspace. */
async function personTest({repository}: Store, commit: string, owners: readonly LineOwner[]): Promise<PersonTest> {
	const finders = new Map<Attempt, TurnFinder>();
	for (const {attempt} of owners.filter(({attempt}) => hasPersonsLines(attempt))) {
		finders.set(attempt, await readTurnFinder(repository, attempt, [commit]));
	}

	return (attempt, path, line) => finders.get(attempt)?.(commit, path, line) === 'person';
}

/** Only lines that the commit really adds are given out, each once, whatever a record claims. */
function shareOut(added: RangesByFile, owners: readonly LineOwner[], isPersons: PersonTest): AuthoredCommit['owners'] {
	const shares = new Map<Attempt | undefined, RangesByFile>(owners.map(({attempt}) => [attempt, new Map()]));
	for (const [path, ranges] of added) {
		for (const [first, last] of ranges) {
			for (let line = first; line <= last; line++) {
				const owner = ownerOfLine(owners, path, line);
				const share = shares.get(owner);
				if (owner && share && !isPersons(owner, path, line)) {
					addLine(share, path, line);
				}
			}
		}
	}

	return owners.flatMap(({attempt}) => {
		const files = shares.get(attempt);
		return files && files.size > 0 ? [{attempt, files}] : [];
	});
}

const badRevisionPattern = /(?:bad (?:revision|object)|Invalid revision range) '?(.*?)'?$/mu;

async function selectCommits({repository}: Store, revisions: readonly string[]): Promise<DatedCommit[]> {
	try {
		return await listCommits(repository, revisions);
	} catch (error) {
		const badName = error instanceof GitError ? badRevisionPattern.exec(error.stderr)?.[1] : undefined;
		throw badName === undefined ? error : notACommit(badName);
	}
}

/** Oldest first. A commit in which no attempt added a line is left out. */
export async function authoredCommits(
	store: Store,
	revisions: readonly string[],
): Promise<{commits: AuthoredCommit[]; unreadable: Unreadable[]}> {
	const shallow = shallowCommits(store.repository);
	const history = await selectCommits(store, revisions);
	const {owners, unreadable} = await lineOwners(store, history.map(({oid}) => oid));
	const linked = history.filter(({oid}) => owners.has(oid));
	const added = await addedRanges(store.repository, linked.map(({oid}) => oid));
	const commits: AuthoredCommit[] = [];
	for (const commit of linked) {
		const claimed = owners.get(commit.oid) ?? [];
		const credible = shallow.has(commit.oid) ? ownersAtCutOff(claimed) : claimed;
		const ranges = added.get(commit.oid);
		const isPersons = await personTest(store, commit.oid, credible);
		commits.push({...commit, owners: ranges ? shareOut(ranges, credible, isPersons) : []});
	}

	return {commits: commits.filter(commit => commit.owners.length > 0), unreadable};
}
