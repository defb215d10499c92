// An intent is what its record says, if it has one, and what became of its attempts.
import {readSummaries, type Summary} from '../store/cache/summaries.js';
import {newId} from '../store/ids.js';
import {readIntentRecords, closeIntent, type IntentRecord} from '../store/records/intents.js';
import {idPattern, shortId} from '../store/refs/names.js';
import type {Store} from '../store/store.js';
import {Failure} from '../system/failure.js';
import {groupBy} from '../system/lists.js';
import {oneLine} from '../system/text/printable.js';
import {someOf} from '../system/text/wording.js';

export type Intent = Partial<IntentRecord> & {id: string; title: string; status: string; attempts: Array<Pick<Summary, 'id' | 'status' | 'isOwn'>>};

function statusOf({closing}: Partial<IntentRecord>, attempts: Intent['attempts']): string {
	const has = (...statuses: string[]) => attempts.some(({status}) => statuses.includes(status));
	const rules: Array<[boolean, string]> = [
		[closing?.status === 'superseded', 'superseded'],
		[has('applied'), 'applied'],
		[closing !== undefined, 'abandoned'],
		[has('running'), 'running'],
		[has('succeeded'), 'succeeded'],
		[attempts.length === 0 || has('queued', 'blocked'), 'open'],
	];
	return rules.find(([applies]) => applies)?.[1] ?? 'failed';
}

/** Every intent, the one that was last worked on first. */
export async function listIntents(store: Store): Promise<Intent[]> {
	const [records, {summaries}] = await Promise.all([readIntentRecords(store), readSummaries(store, ['intentId', 'title', 'status', 'isOwn'])]);
	const groups = groupBy(summaries, ({intentId}) => intentId);
	const intents = [...groups.keys(), ...[...records.keys()].filter(id => !groups.has(id))].map(id => {
		const [record, attempts = []] = [records.get(id), groups.get(id)];
		return {
			...record, id, title: record?.title ?? attempts[0]!.title, status: statusOf(record ?? {}, attempts), attempts,
		};
	});
	const latest = ({id, attempts}: Intent) => attempts[0]?.id ?? id;
	return intents.toSorted((a, b) => latest(a) < latest(b) ? 1 : -1);
}

const withEnding = (intents: readonly Intent[], ending: string) => intents.filter(({id}) => id.endsWith(ending.toLowerCase()));

/** The intent that a person means by an id, a unique ending of one, its title, or `latest`. */
export function pickIntent(intents: readonly Intent[], name: string): Intent {
	const matches = name.length >= 4 ? withEnding(intents, name) : [];
	if (matches.length > 1) {
		throw new Failure(`"${oneLine(name)}" is ambiguous; it could be ${someOf(matches.map(({id}) => id))}.`);
	}

	const found = matches[0] ?? (name === 'latest' ? intents[0] : intents.find(({title}) => title === name));
	if (!found) {
		throw new Failure(`No intent has the title or an id that ends in "${oneLine(name)}"; see git ait intent list.`);
	}

	return found;
}

/** An ending is longer here than elsewhere, so that a short title is not taken for one. */
export function intentNamed(intents: readonly Intent[], text: string): Intent | undefined {
	const isId = idPattern.test(text.toLowerCase()) || (text.length >= 6 && withEnding(intents, text).length > 0);
	return isId ? pickIntent(intents, text) : intents.find(({title, status}) => title === text && !['applied', 'abandoned', 'superseded'].includes(status));
}

/** The intent for a new attempt: the one with this id, the unfinished one with this title, or else a new one. */
export async function chooseIntent(store: Store, text: string): Promise<Pick<Intent, 'id' | 'title' | 'description' | 'isOwn'>> {
	const intent = intentNamed(await listIntents(store), text);
	if (intent?.status === 'superseded') {
		throw new Failure(`Intent ${shortId(intent.id)} was superseded; use --intent ${oneLine(shortId(intent.closing?.by ?? 'ID'))}.`);
	}

	if (intent?.closing) {
		await closeIntent(store, intent, {status: ''});
	}

	return intent ?? {id: newId(), title: text};
}
