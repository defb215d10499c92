import type {Forgotten} from '../sharing/forget.js';
import {idOf} from '../sharing/round.js';
import type {SyncOutcome, Transfer} from '../sharing/sync.js';
import {notesRef, prefixes, shortId} from '../store/refs/names.js';
import {groupBy} from '../system/lists.js';
import {oneLine} from '../system/text/printable.js';
import {count, someOf} from '../system/text/wording.js';

const maxSkippedShown = 10;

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

export function syncText({remote, received, sent, rejected}: SyncOutcome, direction: string, dryRun: boolean): string {
	const lines: string[] = [];
	if (received.length > 0) {
		lines.push(`${dryRun ? 'Would fetch' : 'Fetched'} from ${remote}: ${describeTransfers(received)}.`);
	}

	if (sent.length > 0) {
		lines.push(`${dryRun ? 'Would push' : 'Pushed'} to ${remote}: ${describeTransfers(sent)}.`);
	}

	return lines.length > 0 || rejected.length > 0 ? lines.join('\n') : nothingToDo(direction, remote);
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
	return [...groupBy(withheld, ({reason}) => reason)].map(([reason, items]) => {
		const attempts = shortIds(items.map(({id}) => id));
		return `The code of ${attempts} stays here: ${whyWithheld(reason, remote)}.`;
	});
}

function skippedLines({skipped}: SyncOutcome): string[] {
	const shown = skipped.slice(0, maxSkippedShown);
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
	...withheldLines(outcome),
	...skippedLines(outcome),
	...outcome.kept.map(id => keptLine(id)),
	...outcome.messages,
	...rejectedLines(outcome),
];

export const forgetJson = ({id, landed, keptFiles}: Forgotten, outcome: SyncOutcome | undefined, dryRun: boolean) => ({
	id,
	shortId: shortId(id),
	dryRun,
	landed,
	keptFiles,
	remote: outcome ? syncJson(outcome, dryRun) : null,
});

function whereForgotten(outcome: SyncOutcome | undefined): string {
	if (!outcome || outcome.rejected.length > 0) {
		return 'in this clone';
	}

	return outcome.sent.length > 0 ? `here and on ${outcome.remote}` : `here; ${outcome.remote} has nothing of it`;
}

/** `intended` is given only for a dry run, and says where the attempt would be forgotten. */
export function forgetText(
	{id, landed, keptFiles}: Forgotten,
	outcome: SyncOutcome | undefined,
	intended: string | undefined,
): string {
	const headline = intended === undefined
		? `Forgot ${shortId(id)} ${whereForgotten(outcome)}.`
		: `Would forget ${shortId(id)} ${intended}: its record, code, transcript, checkpoints and workspace.`;
	const lines = [headline];
	if (landed.length > 0) {
		const verb = landed.length === 1 ? 'stays' : 'stay';
		lines.push(`The ${count(landed.length, 'commit')} that it landed ${verb} in your branch.`);
	}

	lines.push(...keptFiles.map(folder => `Files that no commit held stay in ${oneLine(folder)}`));
	if (outcome && outcome.sent.length > 0) {
		lines.push('Other clones drop it when they next sync. If it held a secret, revoke that.');
	}

	return lines.join('\n');
}
