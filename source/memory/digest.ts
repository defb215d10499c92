import type {Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {readSummaries} from '../store/cache/summaries.js';
import {loadAttempts} from '../store/lookup.js';
import type {Store} from '../store/store.js';
import {groupBy} from '../system/lists.js';
import {readInstructionFiles, sectionsOf} from './instruction-files.js';
import {readNotesInMemory, type Note} from './notes.js';
import {isOwnText} from './sources.js';

export type MemoryDigest = {
	attemptCount: number;
	notes: Note[];
	instructions: Array<{file: string; sections: number}>;
	/** The newest attempts that were applied, and the newest that failed or were turned down. */
	landed: Attempt[];
	failed: Attempt[];
	/** The files that attempts change most. */
	files: Array<{path: string; attempts: number}>;
};

const shown = 5;

export const describeInstructions = (repository: Repository) => readInstructionFiles(repository).map(({file, text}) => ({file, sections: sectionsOf(text).length}));

export async function digestMemory(store: Store, isOwnOnly: boolean): Promise<MemoryDigest> {
	const [{summaries: all}, notes] = await Promise.all([readSummaries(store, ['status', 'checks', 'filesChanged', 'isOwn']), readNotesInMemory(store)]);
	const summaries = all.filter(({isOwn}) => isOwn || !isOwnOnly);
	const newest = async (wanted: typeof summaries) => {
		const {attempts} = await loadAttempts(store, wanted.slice(0, shown).map(({id}) => id));
		return attempts.filter(attempt => isOwnText(attempt) || !isOwnOnly);
	};

	const files = [...groupBy(summaries.flatMap(({filesChanged}) => filesChanged), file => file)].map(([path, {length}]) => ({path, attempts: length}));
	return {
		attemptCount: summaries.length,
		notes: notes.filter(({isOwn}) => isOwn || !isOwnOnly),
		instructions: describeInstructions(store.repository),
		landed: await newest(summaries.filter(({status}) => status === 'applied')),
		failed: await newest(summaries.filter(({status, checks}) => status === 'failed' || status === 'discarded' || (checks === 'failed' && status !== 'applied'))),
		files: files.toSorted((a, b) => b.attempts - a.attempts).slice(0, shown),
	};
}
