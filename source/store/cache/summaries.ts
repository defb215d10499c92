// What can be asked of every attempt without reading its record. The cache has one column for each field of a summary.
// Each row also names the refs that it was read from, since plain git can move a ref at any time.
import {quoteCommand} from '../../system/text/shell-quote.js';
import {
	checksVerdict, currentReview, firstEventTime, workedAt, type Attempt,
} from '../attempt.js';
import {visitAttempts, loadAttempts, type Loaded} from '../lookup.js';
import type {Unreadable} from '../records/record.js';
import type {Store} from '../store.js';
import {
	readColumns, saveColumns, isWorthSaving, type Column,
} from './column-file.js';
import {noRow, Records} from './record-table.js';

const cacheName = 'summaries-2';

const parseTime = (time: string | undefined) => time === undefined ? null : Date.parse(time);

function appliedHereAt({facts: {decision, code}, parts, unwrapped}: Attempt): number | null {
	const partTime = code && parts.at(-1)?.time;
	return unwrapped ? null : parseTime(decision?.kind === 'applied' ? decision.time : partTime);
}

/** For a conversation in place: when it began and last edited, and a number that grows with each edit or commit. */
function summariseInPlace(attempt: Attempt) {
	const {inPlace} = attempt.facts;
	const version = inPlace ? inPlace.editCount + inPlace.typedCommits.length : 0;
	if (!inPlace || version === 0) {
		return null;
	}

	return {
		version, from: Date.parse(firstEventTime(attempt)), until: inPlace.lastEditTime, files: changedPaths(attempt),
	};
}

/** A renamed file counts under both of its names. */
function changedPaths({files}: Attempt): string[] {
	return files.flatMap(({path, previousPath}) => previousPath === undefined ? [path] : [path, previousPath]);
}

/** What is not known is null. The names of the fields are those of the cache's columns. */
export const summarise = (attempt: Attempt) => ({
	intentId: attempt.intent.id,
	/** An agent that was opened with no prompt has its command for a title, which says nothing of the task. */
	isTitled: attempt.agent === 'shell' || attempt.intent.title !== quoteCommand(attempt.command),
	base: attempt.base,
	head: attempt.head ?? null,
	title: attempt.intent.title,
	name: attempt.name ?? null,
	prompts: attempt.prompts,
	agent: attempt.agent,
	model: attempt.model ?? null,
	author: attempt.author ?? null,
	status: attempt.status,
	exitCode: attempt.exitCode ?? null,
	createdAt: Date.parse(firstEventTime(attempt)),
	startedAt: parseTime(attempt.startedAt),
	endedAt: parseTime(attempt.endedAt),
	workedAt: workedAt(attempt),
	filesChanged: changedPaths(attempt),
	filesRead: attempt.filesRead ?? [],
	/** Its own, and those that it landed as. */
	commits: [...new Set([...attempt.commits, ...attempt.links])],
	usage: attempt.usage ?? null,
	toolCalls: attempt.toolCalls ?? null,
	checks: checksVerdict(attempt),
	review: currentReview(attempt)?.verdict ?? null,
	task: attempt.task?.key ?? null,
	isOwn: attempt.facts.isOwn === true,
	inPlace: summariseInPlace(attempt),
	/** When this clone last applied it, or a part of it. */
	appliedAt: appliedHereAt(attempt),
});

export type Summary = ReturnType<typeof summarise> & {id: string};
export type SummaryField = Exclude<keyof Summary, 'id'>;

/** A summary whose fields are reached by a name that is known only at run time. */
type FieldValues = Record<string, unknown>;

type CachedColumn = {field: string; values: unknown[]};

type Cache = {
	/** For each row of the store's records, its row in the columns. It is `noRow` if the record is new or changed. */
	cachedRows: Int32Array;
	columns: CachedColumn[];
};

function readCachedSummaries({repository, records}: Store, fields: readonly string[]): Cache {
	type Columns = Record<string, unknown[]> & {records: string};
	const file = readColumns<Columns>(repository, cacheName, ['records', ...fields]);
	return {
		cachedRows: records.placesIn(new Records(file?.records)),
		// Without the file, no row is cached and every column is empty.
		columns: fields.map(field => ({field, values: file?.[field] ?? []})),
	};
}

/** Rewrites the cache with its rows that are still current, and the `fresh` summaries. */
function saveSummaries(store: Store, fresh: ReadonlyMap<string, FieldValues>): void {
	const {repository, records} = store;
	const [anySummary] = fresh.values();
	if (!anySummary) {
		return;
	}

	const {cachedRows, columns} = readCachedSummaries(store, Object.keys(anySummary));
	const kept = Array.from(cachedRows, (cachedRow, row) => ({row, cachedRow, summary: fresh.get(records.idAt(row))}))
		.filter(({cachedRow, summary}) => cachedRow !== noRow || summary !== undefined);

	// A generator, so that only one new column is in memory at a time.
	function * newColumns(): Generator<Column> {
		yield ['records', records.pick(kept.map(({row}) => row)).text];
		for (const {field, values} of columns) {
			yield [field, kept.map(({cachedRow, summary}) => summary ? summary[field] : values[cachedRow])];
		}
	}

	saveColumns(repository, cacheName, newColumns());
}

function uncachedIds(records: Records, {cachedRows}: Cache): string[] {
	const ids: string[] = [];
	for (let row = cachedRows.indexOf(noRow); row !== -1; row = cachedRows.indexOf(noRow, row + 1)) {
		ids.push(records.idAt(row));
	}

	return ids;
}

/** Reads the records that the cache lacks, and saves their summaries if there are enough of them. */
async function summariseUncached(store: Store, cache: Cache) {
	const fresh = new Map<string, FieldValues>();
	const cacheable = new Map<string, FieldValues>();
	const unreadable = await visitAttempts(store, uncachedIds(store.records, cache), attempt => {
		const summary = summarise(attempt);
		fresh.set(attempt.id, summary);
		// A running attempt can die without a ref moving.
		if (!attempt.facts.owner) {
			cacheable.set(attempt.id, summary);
		}
	});
	if (isWorthSaving(cacheable.size, store.records.size)) {
		saveSummaries(store, cacheable);
	}

	return {fresh, unreadable};
}

/** The id, and a field for each of the cache's columns. Gives nothing for an attempt whose record is unreadable. */
function summaryAt(
	row: number,
	records: Records,
	{cachedRows, columns}: Cache,
	fresh: ReadonlyMap<string, FieldValues>,
): FieldValues | undefined {
	const id = records.idAt(row);
	const summary: FieldValues = {id};
	const cachedRow = cachedRows[row];
	if (cachedRow !== undefined && cachedRow !== noRow) {
		for (const {field, values} of columns) {
			summary[field] = values[cachedRow];
		}

		return summary;
	}

	const freshSummary = fresh.get(id);
	if (!freshSummary) {
		return undefined;
	}

	for (const {field} of columns) {
		summary[field] = freshSummary[field];
	}

	return summary;
}

type SummaryWith<Field extends SummaryField> = Pick<Summary, Field | 'id'>;

type Selection<Field extends SummaryField> = {
	where?: (summary: SummaryWith<Field>) => boolean;
	limit?: number;
};

/** These fields of every attempt that can be read, newest first; or of the first `limit` that pass `where`. */
export async function readSummaries<Field extends SummaryField>(
	store: Store,
	fields: readonly Field[],
	{where, limit}: Selection<Field> = {},
): Promise<{summaries: Array<SummaryWith<Field>>; unreadable: Unreadable[]}> {
	// A copy, since an attempt may be amended while this waits for git.
	const records = store.records.copy();
	const snapshot = {...store, records};
	const cache = readCachedSummaries(snapshot, fields);
	const {fresh, unreadable} = await summariseUncached(snapshot, cache);

	const summaries: Array<SummaryWith<Field>> = [];
	const {size} = records;
	// A plain loop, since this runs for every attempt before Node has had time to optimise it.
	for (let row = 0; row < size && summaries.length !== limit; row++) {
		// The cache was read with one column for each of `fields`, which the compiler cannot follow.
		// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
		const summary = summaryAt(row, records, cache, fresh) as SummaryWith<Field> | undefined;
		if (summary && (!where || where(summary))) {
			summaries.push(summary);
		}
	}

	return {summaries, unreadable};
}

/** The attempts whose summaries pass `where`, newest first. */
export async function loadAttemptsWhere<Field extends SummaryField>(
	store: Store,
	fields: readonly Field[],
	where: (summary: SummaryWith<Field>) => boolean,
	limit?: number,
): Promise<Loaded> {
	const {summaries, unreadable} = await readSummaries(store, fields, {where, limit});
	const {attempts} = await loadAttempts(store, summaries.map(({id}) => id));
	return {attempts, unreadable};
}
