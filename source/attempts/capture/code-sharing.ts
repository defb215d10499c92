// Pushing a commit publishes its ancestors. So code gets a ref under `refs/ait/` only when that would publish
// nothing else: no unpushed commit, no uncommitted work, and no secret.
import {remoteNames} from '../../git/commands/config.js';
import {readPatches} from '../../git/commands/diff.js';
import {unpushedCommits} from '../../git/commands/history.js';
import {anything, type RefUpdate} from '../../git/commands/refs.js';
import {GitError} from '../../git/run.js';
import type {Attempt} from '../../store/attempt.js';
import {amendUnlessChanged} from '../../store/records/append.js';
import {refName} from '../../store/refs/names.js';
import {readAttemptRefs, type Store} from '../../store/store.js';

const maxScanSize = 32 * 1024 * 1024;

/** What each commit adds, by file. Messages and file names count too, and so does a line that a later commit removes. */
function addedText(patches: string): Map<string, string[]> {
	const added = new Map<string, string[]>();
	let lines: string[] = [];
	let part: 'message' | 'header' | 'hunk' = 'message';
	const enter = (name: string) => {
		lines = added.get(name) ?? [];
		added.set(name, lines);
	};

	for (const line of patches.split('\n')) {
		if (line === '\u0001') {
			part = 'message';
			enter('a commit message');
		} else if (line.startsWith('diff --git ')) {
			part = 'header';
			enter('a file name');
			lines.push(line);
		} else if (part === 'header' && line.startsWith('+++ ')) {
			enter(line.slice(4).trimEnd());
			part = 'hunk';
		} else if (part === 'message' || (part === 'hunk' && line.startsWith('+'))) {
			lines.push(line.slice(1));
		}
	}

	return added;
}

/** The whole message of a snapshot of uncommitted work, by which it is known when another attempt merges it in. */
export const snapshotMessage = 'Uncommitted edits, as git ait found them';

export type Scan = {secrets: string[]; isComplete: boolean; hasSnapshot?: boolean};

export async function scanCode({repository, redactor}: Store, base: string, head: string): Promise<Scan> {
	const {text, isTruncated} = base === head ? {text: '', isTruncated: false} : await readPatches(repository, base, head, maxScanSize);
	const files = isTruncated ? [] : [...addedText(text)].map(([name, lines]) => ({name, text: `${lines.join('\n')}\n`}));
	const spans = files.length === 0 ? [] : await redactor.find(files.map(file => file.text).join(''));
	let end = 0;
	const secrets = files.filter(file => {
		end += file.text.length;
		return spans.some(([start]) => start >= end - file.text.length && start < end);
	});
	return {secrets: secrets.map(({name}) => name), isComplete: !isTruncated, hasSnapshot: text.includes(`\u0001\n ${snapshotMessage}\n`)};
}

/** Why code may not be shared, if there is a reason. */
export async function reasonToWithhold(store: Store, attempt: Attempt, foundations: readonly string[], scan: Scan): Promise<string | undefined> {
	if (attempt.dirty === true || scan.hasSnapshot) {
		return 'dirty';
	}

	if (scan.secrets.length > 0 || !scan.isComplete) {
		return scan.isComplete ? 'secret' : 'unscanned';
	}

	const unpushed = await unpushedCommits(store.repository, foundations);
	return unpushed.size > 0 ? 'base' : undefined;
}

/**
Points the shared code ref at `head`, or drops it. It moves under a lease: only from what this clone put there, or
from the head that the record names. Code that somebody else put there stays.
*/
export async function moveSharedCode({repository}: Store, attempt: Attempt, head: string | undefined): Promise<RefUpdate[]> {
	const [shared, published] = await readAttemptRefs(repository, attempt.id, ['sharedCode', 'publishedCode']);
	const isOurs = shared === undefined || shared === published || (head !== undefined && shared === attempt.head);
	return [
		...(isOurs && shared !== head ? [{ref: refName('sharedCode', attempt.id), to: head, from: shared}] : []),
		...(published === head ? [] : [{ref: refName('publishedCode', attempt.id), to: head, from: anything}]),
	];
}

/** Shares again the code of an attempt that was discarded, if nothing speaks against it. */
export async function shareAgain(store: Store, attempt: Attempt): Promise<RefUpdate[]> {
	const {code, withheld} = attempt.facts;
	return code && code.head !== code.base && !withheld ? moveSharedCode(store, attempt, code.head) : [];
}

/** A forced fetch puts the code ref back to an earlier head of ours. That one may be replaced. */
async function undoForcedCode({repository}: Store, {id, head, events}: Attempt): Promise<RefUpdate[]> {
	const [shared, published] = await readAttemptRefs(repository, id, ['sharedCode', 'publishedCode']);
	const isEarlier = shared !== head && events.some(event => event.type === 'captured' && event.data.head === shared);
	return isEarlier && published === head ? [{ref: refName('sharedCode', id), to: head, from: shared}] : [];
}

/** Shares the code of attempts whose base has been pushed since they were captured, and what a forced fetch took back. */
export async function shareWhatIsReady(store: Store, attempts: readonly Attempt[]): Promise<Attempt[]> {
	const hasRemote = remoteNames(store.repository).length > 0;
	const waiting = attempts.filter(({facts, status}) => hasRemote && facts.withheld === 'base' && !facts.owner && status !== 'discarded');
	const unpushed = await unpushedCommits(store.repository, waiting.flatMap(({facts}) => facts.foundations ?? []));
	const ready = new Set(waiting.filter(({facts}) => facts.foundations?.every(commit => !unpushed.has(commit))));
	const shared = new Map<string, Attempt>();
	try {
		for (const attempt of attempts.filter(attempt => ready.has(attempt) || attempt.stranded !== undefined)) {
			shared.set(attempt.id, await amendUnlessChanged(store, attempt, ready.has(attempt)
				? {facts: {withheld: undefined}, refs: await moveSharedCode(store, attempt, attempt.facts.code?.head)}
				: {refs: await undoForcedCode(store, attempt)}));
		}
	} catch (error) {
		// The repository is read-only, or another command is at work on the attempt. The next command tries again.
		if (!(error instanceof GitError)) {
			throw error;
		}
	}

	return attempts.map(attempt => shared.get(attempt.id) ?? attempt);
}
