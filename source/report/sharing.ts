import type {Forgotten} from '../sharing/forget.js';
import {idOf} from '../sharing/round.js';
import type {SyncOutcome, Transfer} from '../sharing/sync.js';
import {notesRef, prefixes, shortId} from '../store/refs/names.js';
import {oneLine} from '../system/text/printable.js';
import {count, someOf} from '../system/text/wording.js';

const kinds = [
	[prefixes.record, 'attempt'], [prefixes.sharedCode, 'code'], [prefixes.intent, 'intent'], [prefixes.memory, 'memory'], [prefixes.transcript, 'transcript'], [notesRef, 'notes'],
] as const;

const kindOf = (ref: string) => kinds.find(([prefix]) => ref.startsWith(prefix))![1];

const refJson = <Item extends {ref: string}>(item: Item) => ({kind: kindOf(item.ref), id: item.ref === notesRef ? null : idOf(item.ref), ...item});

export const syncJson = ({remote, received, sent, withheld, skipped, rejected, kept}: SyncOutcome, dryRun: boolean) => ({
	remote,
	dryRun,
	received: received.map(item => refJson(item)),
	sent: sent.map(item => refJson(item)),
	withheld,
	skipped: skipped.map(item => refJson(item)),
	rejected: rejected.map(item => refJson(item)),
	kept,
});

const shortIds = (ids: readonly string[]) => someOf(ids.map(id => shortId(id)));

function describe(transfers: readonly Transfer[]): string {
	const ids = (kind: string, action = 'updated') => transfers.filter(item => item.action === action && kindOf(item.ref) === kind).map(({ref}) => idOf(ref));
	const some = (found: readonly string[], phrase: (amount: number) => string) => found.length === 0 ? [] : [phrase(found.length)];
	const forgotten = [...new Set(transfers.filter(({action}) => action === 'forgotten').map(({ref}) => idOf(ref)))];
	return [
		...some(ids('attempt'), amount => `${count(amount, 'attempt')} (${shortIds(ids('attempt').toSorted().toReversed())})`),
		...some(ids('code'), amount => `the code of ${count(amount, 'attempt')}`),
		...some(ids('intent'), amount => count(amount, 'intent')),
		...some(ids('memory'), amount => count(amount, 'memory note')),
		...some(ids('transcript'), amount => count(amount, 'transcript')),
		...some(ids('notes'), () => 'notes'),
		...some(ids('code', 'deleted'), amount => `the removal of ${count(amount, 'code ref')}`),
		...some(forgotten, () => `word that ${shortIds(forgotten)} ${forgotten.length === 1 ? 'is' : 'are'} forgotten`),
	].join(', ');
}

export function syncText({remote, received, sent, rejected}: SyncOutcome, direction: string, dryRun: boolean): string {
	const lines = [
		...(received.length > 0 ? [`${dryRun ? 'Would fetch' : 'Fetched'} from ${remote}: ${describe(received)}.`] : []),
		...(sent.length > 0 ? [`${dryRun ? 'Would push' : 'Pushed'} to ${remote}: ${describe(sent)}.`] : []),
	];
	const nothing = {push: `Nothing to push to ${remote}.`, fetch: `Nothing new on ${remote}.`}[direction] ?? `In sync with ${remote}.`;
	return lines.length > 0 || rejected.length > 0 ? lines.join('\n') : nothing;
}

const whyWithheld = (reason: string, remote: string) => ({
	base: `it rests on commits that ${remote} does not have. It follows once you push those`,
	dirty: 'it started from uncommitted work',
	secret: 'it holds what looks like a secret',
}[reason] ?? 'it is too large to scan for secrets');

const nameOf = (ref: string) => ref === notesRef ? 'notes' : `${kindOf(ref)} ${shortId(idOf(ref))}`;

const reasonsOf = (items: ReadonlyArray<{reason: string}>) => [...new Set(items.map(({reason}) => reason))];

/** What did not go, and why, in plain text. */
export const syncWarnings = ({remote, withheld, skipped, rejected, messages, kept}: SyncOutcome): string[] => [
	...reasonsOf(withheld).map(reason => `The code of ${shortIds(withheld.filter(item => item.reason === reason).map(({id}) => id))} stays here: ${whyWithheld(reason, remote)}.`),
	...skipped.slice(0, 10).map(({ref, reason}) => `Skipped ${nameOf(ref)}, which ${oneLine(reason)}.`),
	...(skipped.length > 10 ? [`Skipped ${skipped.length - 10} more; --json lists them.`] : []),
	...kept.map(id => `${shortId(id)} was forgotten in another clone. Your work in it stays here, unshared, until: git ait forget ${shortId(id)}`),
	...messages,
	...reasonsOf(rejected).map(reason => `Not pushed to ${remote} (${oneLine(reason)}): ${someOf(rejected.filter(item => item.reason === reason).map(({ref}) => nameOf(ref)))}.`),
	...(rejected.length > 0 ? ['Nothing was lost, and the next git ait push tries again. To share through another remote: git config ait.remote NAME'] : []),
];

export const forgetJson = ({id, landed, keptFiles}: Forgotten, outcome: SyncOutcome | undefined, dryRun: boolean) => ({
	id, shortId: shortId(id), dryRun, landed, keptFiles, remote: outcome ? syncJson(outcome, dryRun) : null,
});

function whereForgotten(outcome: SyncOutcome | undefined): string {
	if (!outcome || outcome.rejected.length > 0) {
		return 'in this clone';
	}

	return outcome.sent.length > 0 ? `here and on ${outcome.remote}` : `here; ${outcome.remote} has nothing of it`;
}

export const forgetText = ({id, landed, keptFiles}: Forgotten, outcome: SyncOutcome | undefined, intended: string | undefined) => [
	intended === undefined ? `Forgot ${shortId(id)} ${whereForgotten(outcome)}.` : `Would forget ${shortId(id)} ${intended}: its record, code, transcript, checkpoints and workspace.`,
	...(landed.length > 0 ? [`The ${count(landed.length, 'commit')} that it landed ${landed.length === 1 ? 'stays' : 'stay'} in your branch.`] : []),
	...keptFiles.map(folder => `Files that no commit held stay in ${oneLine(folder)}`),
	...(outcome?.sent.length ? ['Other clones drop it when they next sync. If it held a secret, revoke that.'] : []),
].join('\n');
