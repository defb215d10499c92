// The overview that `git ait memory` prints.
import type {Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {readSummaries, type Summary} from '../store/cache/summaries.js';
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
	/** The newest attempts that were applied. */
	landed: Attempt[];
	/** The newest attempts that failed or were discarded. */
	failed: Attempt[];
	/** The files that attempts change most. */
	files: Array<{path: string; attempts: number}>;
};

const maxPerList = 5;

export function describeInstructions(repository: Repository): MemoryDigest['instructions'] {
	return readInstructionFiles(repository).map(({file, text}) => ({file, sections: sectionsOf(text).length}));
}

function hasFailed({status, checks}: Pick<Summary, 'status' | 'checks'>): boolean {
	return status === 'failed' || status === 'discarded' || (checks === 'failed' && status !== 'applied');
}

function mostChangedFiles(summaries: ReadonlyArray<Pick<Summary, 'filesChanged'>>): MemoryDigest['files'] {
	const changesByPath = groupBy(summaries.flatMap(({filesChanged}) => filesChanged), path => path);
	return [...changesByPath]
		.map(([path, changes]) => ({path, attempts: changes.length}))
		.toSorted((a, b) => b.attempts - a.attempts)
		.slice(0, maxPerList);
}

export async function digestMemory(store: Store, isOwnOnly: boolean): Promise<MemoryDigest> {
	const [{summaries: allSummaries}, notes] = await Promise.all([
		readSummaries(store, ['status', 'checks', 'filesChanged', 'isOwn']),
		readNotesInMemory(store),
	]);
	const summaries = allSummaries.filter(({isOwn}) => isOwn || !isOwnOnly);
	const loadNewest = async (wanted: ReadonlyArray<{id: string}>) => {
		const {attempts} = await loadAttempts(store, wanted.slice(0, maxPerList).map(({id}) => id));
		return attempts.filter(attempt => isOwnText(attempt) || !isOwnOnly);
	};

	return {
		attemptCount: summaries.length,
		notes: notes.filter(({isOwn}) => isOwn || !isOwnOnly),
		instructions: describeInstructions(store.repository),
		landed: await loadNewest(summaries.filter(({status}) => status === 'applied')),
		failed: await loadNewest(summaries.filter(summary => hasFailed(summary))),
		files: mostChangedFiles(summaries),
	};
}
