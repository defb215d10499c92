// From commits to attempts, without reading every record.
import {loadAttemptsWhere, readSummaries} from '../store/cache/summaries.js';
import type {Loaded} from '../store/lookup.js';
import type {Store} from '../store/store.js';

/** `head` is absent until something is captured. */
export type IndexEntry = {id: string; base: string; head: string | undefined; commits: string[]};

/** An entry for each attempt that can be read, newest first. Conversations in place are linked by their edits. */
export async function readLinkIndex(store: Store): Promise<IndexEntry[]> {
	const {summaries} = await readSummaries(store, ['base', 'head', 'commits', 'inPlace'], {
		where: ({inPlace}) => inPlace === null,
	});
	return summaries.map(({id, base, head, commits}) => ({
		id, base, head: head ?? undefined, commits,
	}));
}

/** The attempts whose work any of these commits holds, newest first. */
export async function attemptsLinkedTo(store: Store, commits: readonly string[]): Promise<Loaded> {
	const wanted = new Set(commits);
	return loadAttemptsWhere(store, ['commits'], summary => summary.commits.some(commit => wanted.has(commit)));
}
