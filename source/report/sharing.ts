import type {Withheld} from '../sharing/code.js';
import type {HeldBack} from '../sharing/rescan.js';
import {idOf} from '../sharing/round.js';
import type {SyncOutcome, Transfer} from '../sharing/sync.js';
import {notesRef, prefixes, shortId} from '../store/refs/names.js';
import {groupBy} from '../system/lists.js';
import {oneLine} from '../system/text/printable.js';
import {count, someOf} from '../system/text/wording.js';
import {previewLines} from './push-preview.js';

const maxProblemsShown = 10;

const refKinds = [
	{kind: 'attempt', prefix: prefixes.record},
	{kind: 'code', prefix: prefixes.sharedCode},
	{kind: 'intent', prefix: prefixes.intent},
	{kind: 'memory', prefix: prefixes.memory},
	{kind: 'transcript', prefix: prefixes.transcript},
	{kind: 'notes', prefix: notesRef},
] as const;

type RefKind = typeof refKinds[number]['kind'];

function kindOf(ref: string): RefKind {
	const match = refKinds.find(({prefix}) => ref.startsWith(prefix));
	if (!match) {
		throw new Error(`${ref} is not a ref that is shared.`);
	}

	return match.kind;
}

const refJson = <Item extends {ref: string}>(item: Item) => ({
	kind: kindOf(item.ref),
	id: item.ref === notesRef ? null : idOf(item.ref),
	...item,
});

export const syncJson = (outcome: SyncOutcome, dryRun: boolean) => ({
	remote: outcome.remote,
	dryRun,
	received: outcome.received.map(item => refJson(item)),
	sent: outcome.sent.map(item => refJson(item)),
	withheld: outcome.withheld,
	heldBack: outcome.heldBack.map(item => refJson(item)),
	unchosen: outcome.unchosen,
	previews: outcome.previews,
	skipped: outcome.skipped.map(item => refJson(item)),
	rejected: outcome.rejected.map(item => refJson(item)),
	kept: outcome.kept,
});

const shortIds = (ids: readonly string[]) => someOf(ids.map(id => shortId(id)));

function describeAttempts(ids: readonly string[]): string {
	const newestFirst = ids.toSorted().toReversed();
	return `${count(ids.length, 'attempt')} (${shortIds(newestFirst)})`;
}

function describeForgotten(ids: readonly string[]): string {
	return `word that ${shortIds(ids)} ${ids.length === 1 ? 'is' : 'are'} forgotten`;
}

type TransferGroup = {ids: string[]; describe: (ids: readonly string[]) => string};

function describeTransfers(transfers: readonly Transfer[]): string {
	const refsThatWere = (action: Transfer['action']) =>
		transfers.filter(transfer => transfer.action === action).map(({ref}) => ref);
	const idsOf = (kind: RefKind, refs: readonly string[]) =>
		refs.filter(ref => kindOf(ref) === kind).map(ref => idOf(ref));

	const updated = refsThatWere('updated');
	const deleted = refsThatWere('deleted');
	const forgottenIds = new Set(refsThatWere('forgotten').map(ref => idOf(ref)));
	const groups: TransferGroup[] = [
		{ids: idsOf('attempt', updated), describe: describeAttempts},
		{ids: idsOf('code', updated), describe: ids => `the code of ${count(ids.length, 'attempt')}`},
		{ids: idsOf('intent', updated), describe: ids => count(ids.length, 'intent')},
		{ids: idsOf('memory', updated), describe: ids => count(ids.length, 'memory note')},
		{ids: idsOf('transcript', updated), describe: ids => count(ids.length, 'transcript')},
		{ids: idsOf('notes', updated), describe: () => 'notes'},
		{ids: idsOf('code', deleted), describe: ids => `the removal of ${count(ids.length, 'code ref')}`},
		{ids: [...forgottenIds], describe: describeForgotten},
	];
	return groups.filter(({ids}) => ids.length > 0).map(({ids, describe}) => describe(ids)).join(', ');
}

function nothingToDo(direction: string, remote: string): string {
	if (direction === 'push') {
		return `Nothing to push to ${remote}.`;
	}

	return direction === 'fetch' ? `Nothing new on ${remote}.` : `In sync with ${remote}.`;
}

export function syncText(outcome: SyncOutcome, direction: string, dryRun: boolean): string {
	const {remote, received, sent, rejected, heldBack, previews} = outcome;
	const lines: string[] = [];
	if (received.length > 0) {
		lines.push(`${dryRun ? 'Would fetch' : 'Fetched'} from ${remote}: ${describeTransfers(received)}.`);
	}

	if (sent.length > 0) {
		lines.push(`${dryRun ? 'Would push' : 'Pushed'} to ${remote}: ${describeTransfers(sent)}.`);
	}

	if (lines.length === 0 && rejected.length === 0) {
		const isAllSent = heldBack.length === 0 && outcome.unchosen.length === 0;
		const verb = dryRun ? 'would be' : 'was';
		return isAllSent ? nothingToDo(direction, remote) : `Nothing ${verb} pushed to ${remote}.`;
	}

	return [...lines, ...previews.flatMap(preview => previewLines(preview))].join('\n');
}

function whyWithheld(reason: string, remote: string): string {
	switch (reason) {
		case 'base': {
			return `it rests on commits that ${remote} does not have. It follows once you push those`;
		}

		case 'dirty': {
			return 'it started from uncommitted work';
		}

		case 'stash': {
			return 'it has lines from your stash';
		}

		case 'secret': {
			return 'it holds what looks like a secret';
		}

		default: {
			return 'it is too large to scan for secrets';
		}
	}
}

const refName = (ref: string) => ref === notesRef ? 'notes' : `${kindOf(ref)} ${shortId(idOf(ref))}`;

function withheldLines({remote, withheld}: SyncOutcome): string[] {
	const explain = ({reason, places = []}: Withheld) =>
		whyWithheld(reason, remote) + (places.length > 0 ? `, in ${someOf(places)}` : '');
	return [...groupBy(withheld, item => explain(item))]
		.map(([why, items]) => `The code of ${shortIds(items.map(({id}) => id))} stays here: ${why}.`);
}

function heldBackLine({ref, places}: HeldBack): string {
	const what = ref === notesRef ? `a line of ${notesRef}` : refName(ref);
	return `Held back ${what}: a secret seems to be in its ${someOf(places)}.`;
}

function heldBackLines({heldBack}: SyncOutcome): string[] {
	const lines = heldBack.slice(0, maxProblemsShown).map(item => heldBackLine(item));
	if (heldBack.length > lines.length) {
		lines.push(`Held back ${heldBack.length - lines.length} more; --json lists them.`);
	}

	const advice = 'To remove one: git ait forget ID. If it is no secret, add it to the setting redactAllow.';
	return lines.length > 0 ? [...lines, advice] : [];
}

export function notLandedLine({unchosen}: SyncOutcome): string {
	const verb = unchosen.length === 1 ? 'waits' : 'wait';
	const advice = 'To send one now: git ait push --only ID';
	return `${describeAttempts(unchosen)} ${verb} to land in a pushed branch, as ait.share says. ${advice}`;
}

function skippedLines({skipped}: SyncOutcome): string[] {
	const shown = skipped.slice(0, maxProblemsShown);
	const lines = shown.map(({ref, reason}) => `Skipped ${refName(ref)}, which ${oneLine(reason)}.`);
	if (skipped.length > shown.length) {
		lines.push(`Skipped ${skipped.length - shown.length} more; --json lists them.`);
	}

	return lines;
}

function keptLine(id: string): string {
	const advice = `Your work in it stays here, unshared, until: git ait forget ${shortId(id)}`;
	return `${shortId(id)} was forgotten in another clone. ${advice}`;
}

function rejectedLines({remote, rejected}: SyncOutcome): string[] {
	if (rejected.length === 0) {
		return [];
	}

	const lines = [...groupBy(rejected, ({reason}) => reason)].map(([reason, items]) => {
		const names = someOf(items.map(({ref}) => refName(ref)));
		return `Not pushed to ${remote} (${oneLine(reason)}): ${names}.`;
	});
	const advice = 'To share through another remote: git config ait.remote NAME';
	return [...lines, `Nothing was lost, and the next git ait push tries again. ${advice}`];
}

/** What did not go, and why, in plain text. */
export const syncWarnings = (outcome: SyncOutcome): string[] => [
	...heldBackLines(outcome),
	...withheldLines(outcome),
	...skippedLines(outcome),
	...outcome.kept.map(id => keptLine(id)),
	...outcome.messages,
	...rejectedLines(outcome),
];
