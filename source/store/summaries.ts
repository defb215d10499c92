// What can be asked of every attempt without reading its record. Each row of the cache names the refs that it was read
// from, since plain git can move a ref at any time.
import {checksVerdict, currentReview, type Attempt} from './attempt.js';
import {readColumns, saveColumns, isWorthSaving} from './column-file.js';
import {visitAttempts} from './lookup.js';
import type {Tips, Unreadable} from './record.js';
import {wholeStore, type Store} from './store.js';

const cacheName = 'summaries-1';

const timeOf = (time: string | undefined) => time === undefined ? null : Date.parse(time);

/** What is not known is null. */
const summarise = (attempt: Attempt) => ({
	intentId: attempt.intent.id,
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
	inputTokens: attempt.usage?.inputTokens ?? null,
	outputTokens: attempt.usage?.outputTokens ?? null,
	toolCalls: attempt.toolCalls ?? null,
	checks: checksVerdict(attempt),
	review: currentReview(attempt)?.verdict ?? null,
	task: attempt.task?.key ?? null,
	isOwn: attempt.facts.isOwn === true,
});

export type Summary = ReturnType<typeof summarise> & {id: string};
export type SummaryField = Exclude<keyof Summary, 'id'>;

export const versionKey = (id: string, {shared = '', local = ''}: Tips) => `${id}:${shared.slice(0, 12)}:${local.slice(0, 12)}`;

type Table = {rows: Map<string, number>; columns: Map<string, unknown[]>};

function readTable({repository}: Store, fields: readonly string[]): Table {
	// The checksums vouch for the shape.
	// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
	const columns = (readColumns(repository, cacheName, ['key', ...fields]) ?? new Map()) as Map<string, unknown[]>;
	return {columns, rows: new Map(columns.get('key')?.map((key, row) => [String(key), row]))};
}

function saveTable(store: Store, fields: readonly string[], fresh: ReadonlyMap<string, Record<string, unknown>>): void {
	const {rows, columns} = readTable(store, fields);
	const keys = [...store.records].map(([id, tips]) => versionKey(id, tips)).filter(key => fresh.has(key) || rows.has(key));
	function * all(): Generator<[string, unknown[]]> {
		yield ['key', keys];
		for (const field of fields) {
			yield [field, keys.map(key => fresh.has(key) ? fresh.get(key)![field] : columns.get(field)![rows.get(key)!])];
		}
	}

	saveColumns(store.repository, cacheName, all());
}

/** These fields of every attempt that can be read, newest first. */
export async function readSummaries<Field extends SummaryField>(given: Store, fields: readonly Field[]): Promise<{summaries: Array<Pick<Summary, Field | 'id'>>; unreadable: Unreadable[]}> {
	const store = await wholeStore(given);
	const {rows, columns} = readTable(store, fields);
	const listed = [...store.records].map(([id, tips]) => ({id, row: rows.get(versionKey(id, tips))}));
	const fresh = new Map<string, Record<string, unknown>>();
	const lasting = new Map<string, Record<string, unknown>>();
	const unreadable = await visitAttempts(store, listed.filter(({row}) => row === undefined).map(({id}) => id), attempt => {
		fresh.set(attempt.id, summarise(attempt));
		// A running attempt can die without a ref moving.
		if (!attempt.facts.owner) {
			lasting.set(versionKey(attempt.id, attempt.tips), fresh.get(attempt.id)!);
		}
	});
	if (isWorthSaving(lasting.size, listed.length)) {
		saveTable(store, Object.keys(lasting.values().next().value!), lasting);
	}

	const summaries = listed.filter(({id, row}) => row !== undefined || fresh.has(id)).map(({id, row}) => {
		const summary: Record<string, unknown> = {id};
		for (const field of fields) {
			summary[field] = row === undefined ? fresh.get(id)![field] : columns.get(field)![row];
		}

		// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
		return summary as Pick<Summary, Field | 'id'>;
	});
	return {summaries, unreadable};
}
