// An attempt names its intent's id and title. An intent has a record of its own only when there is more to say.
import * as v from 'valibot';
import {newId} from '../ids.js';
import type {Store} from '../store.js';
import type {AnyEventDraft} from './append.js';
import {prose} from './prose.js';
import {
	readSideRecords, eventsOfType, amendSideRecord, type SideRecord,
} from './side-records.js';

const descriptionSchema = v.object({
	title: prose,
	description: v.optional(prose),
	kind: v.optional(v.string()),
	tags: v.optional(v.array(v.string())),
});

const closingSchema = v.object({
	/** `abandoned` or `superseded`. An empty one opens the intent again. */
	status: v.string(),
	reason: v.optional(prose),
	/** The intent that takes its place. */
	by: v.optional(v.string()),
});

export type IntentDescription = v.InferOutput<typeof descriptionSchema>;
export type Closing = v.InferOutput<typeof closingSchema>;

export type IntentRecord = IntentDescription & {
	id: string;
	author: string | undefined;
	createdAt: string;
	/** Absent while the intent is open. */
	closing: Closing | undefined;
	/** Its `created` event is in this clone's own copy of the record. */
	isOwn: boolean;
};

function toIntentRecord({id, events, ownEvents}: SideRecord): IntentRecord | undefined {
	const [created] = eventsOfType(events, 'created', descriptionSchema);
	if (!created) {
		return undefined;
	}

	const closing = eventsOfType(events, 'closed', closingSchema).at(-1)?.value;
	return {
		...created.value,
		id,
		author: created.author,
		createdAt: created.time,
		closing: closing?.status ? closing : undefined,
		isOwn: ownEvents.some(({line}) => line === created.line),
	};
}

/** By id, newest first. */
export async function readIntentRecords(store: Store): Promise<Map<string, IntentRecord>> {
	const records = await readSideRecords(store, 'intent');
	const intents = records.map(record => toIntentRecord(record)).filter(intent => intent !== undefined);
	return new Map(intents.map(intent => [intent.id, intent]));
}

/** The events of an intent that is so described, and closed if `closing` is given. */
export const intentDrafts = (description: IntentDescription, closing?: Closing): AnyEventDraft[] => [
	{type: 'created', data: description, schema: descriptionSchema},
	...(closing ? [{type: 'closed', data: closing, schema: closingSchema}] : []),
];

export async function createIntent(store: Store, description: IntentDescription): Promise<string> {
	const id = newId();
	await amendSideRecord(store, 'intent', id, intentDrafts(description));
	return id;
}

/** Abandons, supersedes or reopens an intent, giving it a record if it had none. */
export async function closeIntent(
	store: Store,
	{id, title}: {id: string; title: string},
	closing: Closing,
): Promise<void> {
	const drafts = intentDrafts({title}, closing);
	await amendSideRecord(store, 'intent', id, store.sides.intent.has(id) ? drafts.slice(1) : drafts);
}
