// An intent is what its record says, if it has one, and what became of its attempts.
import {readSummaries, type Summary} from '../store/cache/summaries.js';
import {newId} from '../store/ids.js';
import {readIntentRecords, closeIntent, type IntentRecord} from '../store/records/intents.js';
import {idPattern, minIdEndingLength, shortId} from '../store/refs/names.js';
import type {Store} from '../store/store.js';
import {Failure} from '../system/failure.js';
import {groupBy} from '../system/lists.js';
import {oneLine} from '../system/text/printable.js';
import {someOf} from '../system/text/wording.js';

type IntentAttempt = Pick<Summary, 'id' | 'status' | 'isOwn'>;

export type Intent = Partial<IntentRecord> & {
	id: string;
	title: string;
	status: string;
	/** Newest first. */
	attempts: IntentAttempt[];
};

const finishedStatuses = new Set(['applied', 'abandoned', 'superseded']);

/** Where a title is accepted too, an id's ending has to be longer, so that a short title is not taken for one. */
const minEndingBesideTitles = 6;

function statusOf(record: IntentRecord | undefined, attempts: readonly IntentAttempt[]): string {
	const hasAttempt = (status: string) => attempts.some(attempt => attempt.status === status);
	if (record?.closing?.status === 'superseded') {
		return 'superseded';
	}

	if (hasAttempt('applied')) {
		return 'applied';
	}

	if (record?.closing) {
		return 'abandoned';
	}

	if (hasAttempt('running')) {
		return 'running';
	}

	if (hasAttempt('succeeded')) {
		return 'succeeded';
	}

	return attempts.length === 0 || hasAttempt('queued') || hasAttempt('blocked') ? 'open' : 'failed';
}

function toIntent(
	id: string,
	record: IntentRecord | undefined,
	attempts: Array<IntentAttempt & {title: string}>,
): Intent {
	const title = record?.title ?? attempts[0]?.title;
	if (title === undefined) {
		throw new Error(`Intent ${id} has neither a record nor an attempt.`);
	}

	return {
		...record,
		id,
		title,
		status: statusOf(record, attempts),
		attempts,
	};
}

/** Ids sort by time, so this stands for when the intent was last worked on. */
const newestIdOf = ({id, attempts}: Intent) => attempts[0]?.id ?? id;

/** Every intent, the one that was last worked on first. */
export async function listIntents(store: Store): Promise<Intent[]> {
	const [records, {summaries}] = await Promise.all([
		readIntentRecords(store),
		readSummaries(store, ['intentId', 'title', 'status', 'isOwn']),
	]);
	const attemptsByIntent = groupBy(summaries, ({intentId}) => intentId);
	const idsWithoutAttempts = [...records.keys()].filter(id => !attemptsByIntent.has(id));
	return [...attemptsByIntent.keys(), ...idsWithoutAttempts]
		.map(id => toIntent(id, records.get(id), attemptsByIntent.get(id) ?? []))
		.toSorted((a, b) => newestIdOf(a) < newestIdOf(b) ? 1 : -1);
}

function withIdEnding(intents: readonly Intent[], ending: string): Intent[] {
	return intents.filter(({id}) => id.endsWith(ending.toLowerCase()));
}

/** The intent that a person means by an id, a unique ending of one, its title, or `latest`. */
export function pickIntent(intents: readonly Intent[], name: string): Intent {
	const matches = name.length >= minIdEndingLength ? withIdEnding(intents, name) : [];
	if (matches.length > 1) {
		throw new Failure(`"${oneLine(name)}" is ambiguous; it could be ${someOf(matches.map(({id}) => id))}.`);
	}

	const [byId] = matches;
	const found = byId ?? (name === 'latest' ? intents[0] : intents.find(({title}) => title === name));
	if (!found) {
		throw new Failure(`No intent has the title or an id that ends in "${oneLine(name)}"; see git ait intent list.`);
	}

	return found;
}

/** The intent that the text of `--intent` stands for: the one with this id, or the unfinished one with this title. */
export function intentNamed(intents: readonly Intent[], text: string): Intent | undefined {
	const isFullId = idPattern.test(text.toLowerCase());
	if (isFullId || (text.length >= minEndingBesideTitles && withIdEnding(intents, text).length > 0)) {
		return pickIntent(intents, text);
	}

	return intents.find(({title, status}) => title === text && !finishedStatuses.has(status));
}

/** The intent for a new attempt: the one that `text` stands for, reopened if it was abandoned, or else a new one. */
export async function chooseIntent(
	store: Store,
	text: string,
): Promise<Pick<Intent, 'id' | 'title' | 'description' | 'isOwn'>> {
	const intent = intentNamed(await listIntents(store), text);
	if (!intent) {
		return {id: newId(), title: text};
	}

	if (intent.status === 'superseded') {
		const successor = oneLine(shortId(intent.closing?.by ?? 'ID'));
		throw new Failure(`Intent ${shortId(intent.id)} was superseded; use --intent ${successor}.`);
	}

	if (intent.closing) {
		// A closing with an empty status opens the intent again.
		await closeIntent(store, intent, {status: ''});
	}

	return intent;
}
