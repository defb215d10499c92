// What can be asked of every attempt without reading its record. Each row of the cache names the refs that it was read
// from, since plain git can move a ref at any time.
import {quoteCommand} from '../../system/text/shell-quote.js';
import {checksVerdict, currentReview, type Attempt} from '../attempt.js';
import {visitAttempts, loadAttempts, type Loaded} from '../lookup.js';
import type {Unreadable} from '../records/record.js';
import type {Store} from '../store.js';
import {readColumns, saveColumns, isWorthSaving} from './column-file.js';
import {Records} from './record-table.js';

const cacheName = 'summaries-1';

const timeOf = (time: string | undefined) => time === undefined ? null : Date.parse(time);

/** What is not known is null. */
export const summarise = (attempt: Attempt) => ({
	intentId: attempt.intent.id,
	/** An agent that was opened with no prompt has its command for a title, which says nothing of the task. */
	isTitled: attempt.agent === 'shell' || attempt.intent.title !== quoteCommand(attempt.command),
	base: attempt.base,
	head: attempt.head ?? null,
	title: attempt.intent.title,
	prompts: attempt.prompts,
	agent: attempt.agent,
	model: attempt.model ?? null,
	author: attempt.author ?? null,
	status: attempt.status,
	exitCode: attempt.exitCode ?? null,
	createdAt: Date.parse(attempt.events[0]!.time),
	startedAt: timeOf(attempt.startedAt),
	endedAt: timeOf(attempt.endedAt),
	filesChanged: attempt.files.flatMap(({path, previousPath}) => previousPath === undefined ? [path] : [path, previousPath]),
	filesRead: attempt.filesRead ?? [],
	/** Its own, and those that it landed as. */
	commits: [...new Set([...attempt.commits, ...attempt.links])],
	usage: attempt.usage ?? null,
	toolCalls: attempt.toolCalls ?? null,
	checks: checksVerdict(attempt),
	review: currentReview(attempt)?.verdict ?? null,
	task: attempt.task?.key ?? null,
	isOwn: attempt.facts.isOwn === true,
});

export type Summary = ReturnType<typeof summarise> & {id: string};
export type SummaryField = Exclude<keyof Summary, 'id'>;

/** `places` has, for each of the store's records, its row in the columns or -1. */
function readTable({repository, records}: Store, fields: readonly string[]): {places: Int32Array; columns: unknown[][]} {
	const read = readColumns(repository, cacheName, ['records', ...fields]);
	const places = records.placesIn(new Records(read ? String(read.get('records')) : ''));
	// The checksums vouch for the shape.
	// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
	return {places, columns: fields.map(field => read?.get(field) as unknown[])};
}

function saveTable(store: Store, fresh: ReadonlyMap<string, Record<string, unknown>>): void {
	const {repository, records} = store;
	const fields = Object.keys(fresh.values().next().value!);
	const {places, columns} = readTable(store, fields);
	const ids = records.ids();
	const kept = [...ids.keys()].filter(place => places[place] !== -1 || fresh.has(ids[place]!));
	function * all(): Generator<[string, unknown]> {
		yield ['records', records.pick(kept).text];
		for (const [index, field] of fields.entries()) {
			yield [field, kept.map(place => (fresh.has(ids[place]!) ? fresh.get(ids[place]!)![field] : columns[index]![places[place]!]))];
		}
	}

	saveColumns(repository, cacheName, all());
}

type Row<Field extends SummaryField> = Pick<Summary, Field | 'id'>;

type Summaries<Field extends SummaryField> = {summaries: Array<Row<Field>>; unreadable: Unreadable[]};
type Narrowing<Field extends SummaryField> = {where?: (summary: Row<Field>) => boolean; limit?: number};

/** These fields of every attempt that can be read, newest first; or of the first `limit` that pass `where`. */
export async function readSummaries<Field extends SummaryField>(given: Store, fields: readonly Field[], {where, limit}: Narrowing<Field> = {}): Promise<Summaries<Field>> {
	// A copy, since an attempt may be amended while this waits for git.
	const records = new Records(given.records.text);
	const store = {...given, records};
	const {places, columns} = readTable(store, fields);
	const stale: string[] = [];
	for (let place = places.indexOf(-1); place !== -1; place = places.indexOf(-1, place + 1)) {
		stale.push(records.idAt(place));
	}

	const fresh = new Map<string, Record<string, unknown>>();
	const lasting = new Map<string, Record<string, unknown>>();
	const unreadable = await visitAttempts(store, stale, attempt => {
		fresh.set(attempt.id, summarise(attempt));
		// A running attempt can die without a ref moving.
		if (!attempt.facts.owner) {
			lasting.set(attempt.id, fresh.get(attempt.id)!);
		}
	});
	if (isWorthSaving(lasting.size, places.length)) {
		saveTable(store, lasting);
	}

	const summaries: Array<Row<Field>> = [];
	// Plain loops, since this runs for every attempt before Node has had time to optimise it.
	for (let place = 0; place < places.length && summaries.length !== limit; place++) {
		const row = places[place]!;
		const summary: Record<string, unknown> = {id: records.idAt(place)};
		const read = row === -1 ? fresh.get(records.idAt(place)) : undefined;
		for (let index = 0; index < fields.length; index++) { // eslint-disable-line unicorn/no-for-loop
			summary[fields[index]!] = row === -1 ? read?.[fields[index]!] : columns[index]![row];
		}

		// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
		if ((read ?? row !== -1) && (where?.(summary as Row<Field>) ?? true)) {
			summaries.push(summary as Row<Field>); // eslint-disable-line @typescript-eslint/no-unsafe-type-assertion
		}
	}

	return {summaries, unreadable};
}

/** The attempts whose summaries pass `where`, newest first. */
export async function loadAttemptsWhere<Field extends SummaryField>(store: Store, fields: readonly Field[], where: (summary: Row<Field>) => boolean, limit?: number): Promise<Loaded> {
	const {summaries, unreadable} = await readSummaries(store, fields, {where, limit});
	const {attempts} = await loadAttempts(store, summaries.map(({id}) => id));
	return {attempts, unreadable};
}
