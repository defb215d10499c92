// An attempt names its intent's id and title. An intent has a record of its own only when there is more to say.
import * as v from 'valibot';
import {newId} from '../ids.js';
import type {Store} from '../store.js';
import {readSideRecords, eventsOfType, amendSideRecord} from './side-records.js';

const descriptionSchema = v.object({
	title: v.string(), description: v.optional(v.string()), kind: v.optional(v.string()), tags: v.optional(v.array(v.string())),
});

/** With `by`, the intent that takes its place. An empty `status` opens it again. */
const closingSchema = v.object({status: v.string(), reason: v.optional(v.string()), by: v.optional(v.string())});

export type IntentDescription = v.InferOutput<typeof descriptionSchema>;
export type Closing = v.InferOutput<typeof closingSchema>;

export type IntentRecord = IntentDescription & {id: string; author: string | undefined; createdAt: string; closing: Closing | undefined; isOwn: boolean};

export async function readIntentRecords(store: Store): Promise<Map<string, IntentRecord>> {
	const {records} = await readSideRecords(store, 'intent');
	return new Map(records.flatMap(({id, events, ownEvents}) => {
		const [created] = eventsOfType(events, 'created', descriptionSchema);
		const closing = eventsOfType(events, 'closed', closingSchema).at(-1)?.value;
		return created
			? [[id, {
				...created.value, id, author: created.author, createdAt: created.time, closing: closing?.status ? closing : undefined, isOwn: ownEvents.some(({line}) => line === created.line),
			}] as const]
			: [];
	}));
}

export async function createIntent(store: Store, description: IntentDescription): Promise<string> {
	const id = newId();
	await amendSideRecord(store, 'intent', id, [{type: 'created', data: description}]);
	return id;
}

/** Abandons, supersedes or reopens an intent, giving it a record if it had none. */
export async function closeIntent(store: Store, {id, title}: {id: string; title: string}, closing: Closing): Promise<void> {
	await amendSideRecord(store, 'intent', id, [...(store.sides.intent.has(id) ? [] : [{type: 'created', data: {title}}]), {type: 'closed', data: closing}]);
}
