// Pushing a commit publishes its ancestors. So code gets a ref under `refs/ait/` only when that would publish
// nothing else: no unpushed commit, no uncommitted or stashed work, and no secret.
import {remoteNames} from '../../git/commands/config.js';
import {unpushedCommits} from '../../git/commands/history.js';
import {anything, type RefUpdate} from '../../git/commands/refs.js';
import {GitError} from '../../git/run.js';
import type {Attempt} from '../../store/attempt.js';
import type {Amendment} from '../../store/records/append.js';
import {refName} from '../../store/refs/names.js';
import {readAttemptRefs, type Store} from '../../store/store.js';
import type {Scan} from './scan-code.js';

/** Why code may not be shared, if there is a reason. `foundations` are the commits of others that it builds on. */
export async function reasonToWithhold(
	store: Store,
	attempt: Attempt,
	foundations: readonly string[],
	scan: Scan,
): Promise<string | undefined> {
	if (attempt.dirty === true || scan.hasSnapshot) {
		return 'dirty';
	}

	if (!scan.isComplete) {
		return 'unscanned';
	}

	if (scan.secrets.length > 0) {
		return 'secret';
	}

	const unpushed = await unpushedCommits(store.repository, foundations);
	return unpushed.size > 0 ? 'base' : undefined;
}

/** `shared` is the ref that is pushed and fetched. `published` is this clone's note of what it last put there. */
async function readCodeRefs({repository}: Store, id: string): Promise<{shared?: string; published?: string}> {
	const [shared, published] = await readAttemptRefs(repository, id, ['sharedCode', 'publishedCode']);
	return {shared, published};
}

/**
Points the shared code ref at `head`, or drops it. It moves only from what this clone put there, or from the head that
the record names. Code that somebody else put there stays.
*/
export async function moveSharedCode(store: Store, attempt: Attempt, head: string | undefined): Promise<RefUpdate[]> {
	const {shared, published} = await readCodeRefs(store, attempt.id);
	const isOurs = shared === undefined || shared === published || (head !== undefined && shared === attempt.head);
	const updates: RefUpdate[] = [];
	if (isOurs && shared !== head) {
		updates.push({ref: refName('sharedCode', attempt.id), to: head, from: shared});
	}

	if (published !== head) {
		updates.push({ref: refName('publishedCode', attempt.id), to: head, from: anything});
	}

	return updates;
}

/** Shares again the code of an attempt that was discarded, if nothing speaks against it. */
export async function shareAgain(store: Store, attempt: Attempt): Promise<RefUpdate[]> {
	const {code, withheld} = attempt.facts;
	return code && code.head !== code.base && !withheld ? moveSharedCode(store, attempt, code.head) : [];
}

/** A forced fetch puts the shared code ref back to an earlier head of ours. That one may be replaced. */
async function undoForcedFetch(store: Store, {id, head, events}: Attempt): Promise<RefUpdate[]> {
	const {shared, published} = await readCodeRefs(store, id);
	const isEarlier = shared !== head && events.some(event => event.type === 'captured' && event.data.head === shared);
	return isEarlier && published === head ? [{ref: refName('sharedCode', id), to: head, from: shared}] : [];
}

const waitsForBase = ({facts, status}: Attempt) => facts.withheld === 'base' && !facts.owner && status !== 'discarded';

/** The attempts whose code was withheld only for a base that has been pushed since. */
async function findReady({repository}: Store, attempts: readonly Attempt[]): Promise<Set<Attempt>> {
	const hasRemote = remoteNames(repository).length > 0;
	const waiting = hasRemote ? attempts.filter(attempt => waitsForBase(attempt)) : [];
	const unpushed = await unpushedCommits(repository, waiting.flatMap(({facts}) => facts.foundations ?? []));
	return new Set(waiting.filter(({facts}) => facts.foundations?.every(commit => !unpushed.has(commit))));
}

async function planSharing(store: Store, attempt: Attempt, isReady: boolean): Promise<Amendment> {
	if (isReady) {
		return {facts: {withheld: undefined}, refs: await moveSharedCode(store, attempt, attempt.facts.code?.head)};
	}

	return {refs: await undoForcedFetch(store, attempt)};
}

/** Shares the code of attempts whose base was pushed after they were captured, and what a forced fetch took back. */
export async function shareWhatIsReady(store: Store, attempts: readonly Attempt[]): Promise<Attempt[]> {
	const ready = await findReady(store, attempts);
	const amended = new Map<string, Attempt>();
	try {
		for (const attempt of attempts.filter(attempt => ready.has(attempt) || attempt.stranded !== undefined)) {
			// Every `list` comes by here and seldom writes, so the code that writes is loaded late.
			const {amendUnlessChanged} = await import('../../store/records/append.js');
			const amendment = await planSharing(store, attempt, ready.has(attempt));
			amended.set(attempt.id, await amendUnlessChanged(store, attempt, amendment));
		}
	} catch (error) {
		// The repository is read-only, or another command is at work on the attempt. The next command tries again.
		if (!(error instanceof GitError)) {
			throw error;
		}
	}

	return attempts.map(attempt => amended.get(attempt.id) ?? attempt);
}
