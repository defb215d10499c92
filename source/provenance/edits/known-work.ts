// Work that is known to have reached a checkout of this clone: conversations held in one, and attempts applied to one.
import {allLandings, type Attempt} from '../../store/attempt.js';
import {readSummaries} from '../../store/cache/summaries.js';
import {loadAttempts} from '../../store/lookup.js';
import {readEdits, type Edit} from '../../store/records/edits.js';
import {noTurn} from '../../store/records/turns.js';
import type {Store} from '../../store/store.js';
import {editsOfAttempt} from '../attribution.js';
import {Ledger} from './ledger.js';

export type OwnedEdit = Edit & {attempt: Attempt};

/** When it began and ended, in milliseconds. `version` is absent for an attempt that was applied. */
export type Work = {id: string; from: number; until: number; files: readonly string[]; version?: number};

const dayMs = 24 * 60 * 60 * 1000;

/** For this long after it ends, work is looked for in any file. After that, only in the files that it changed. */
const anyFileMs = 3 * dayMs;
const ownFilesMs = 180 * dayMs;
const maxAppliedAttempts = 50;

const hasLanded = ({status, parts}: Attempt) => status === 'applied' || parts.length > 0;

export async function listKnownWork(store: Store): Promise<Work[]> {
	const {summaries} = await readSummaries(store, ['inPlace', 'appliedAt'], {
		where: ({inPlace, appliedAt}) => inPlace !== null || (appliedAt ?? 0) > Date.now() - ownFilesMs,
	});
	const appliedIds = summaries
		.filter(({appliedAt}) => appliedAt !== null)
		.toSorted((a, b) => (b.appliedAt ?? 0) - (a.appliedAt ?? 0))
		.slice(0, maxAppliedAttempts)
		.map(({id}) => id);
	const {attempts: applied} = await loadAttempts(store, appliedIds, hasLanded);
	return [
		...summaries.flatMap(({id, inPlace}) => inPlace ? [{id, ...inPlace}] : []),
		...applied.map(attempt => {
			const {id, files} = attempt;
			const time = Date.parse(allLandings(attempt)[0]?.time ?? '');
			// A commit's time is only to the second.
			return {
				id, from: time - 1000, until: time, files: files.map(({path}) => path),
			};
		}),
	];
}

/** The stretch of time in which some commits were written, and the files that they change. */
export type Span = {from: number; until: number; paths: ReadonlySet<string>};

export function mayBeIn({from, until, files}: Work, span: Span): boolean {
	const age = span.from - until;
	return from <= span.until && (age < anyFileMs || (age < ownFilesMs && files.some(file => span.paths.has(file))));
}

/** Reads the edits of one span after another, and keeps those of the last. */
export class LedgerReader {
	#editsById = new Map<string, OwnedEdit[]>();

	constructor(private readonly store: Store) {}

	async read(works: readonly Work[]): Promise<Ledger<OwnedEdit>> {
		const editsById = new Map(works.map(({id}) => [id, this.#editsById.get(id) ?? []]));
		const unread = works.filter(({id}) => !this.#editsById.has(id));
		const {attempts} = await loadAttempts(this.store, unread.map(({id}) => id));
		for (const attempt of attempts) {
			editsById.set(
				attempt.id,
				await this.#editsOf(attempt, unread.find(({id}) => id === attempt.id)?.from ?? 0),
			);
		}

		this.#editsById = editsById;
		return new Ledger([...editsById.values()].flat().toSorted((a, b) => a.time - b.time));
	}

	async #editsOf(attempt: Attempt, appliedAt: number): Promise<OwnedEdit[]> {
		const {repository} = this.store;
		if (attempt.facts.inPlace) {
			const edits = await readEdits(repository, attempt);
			return edits.map(edit => ({...edit, attempt}));
		}

		const edits = await editsOfAttempt(repository, attempt);
		return edits.map(edit => ({...edit, attempt, time: appliedAt + edit.time}));
	}
}

export const isPersons = ({turn}: Pick<Edit, 'turn'>) => turn === noTurn;
