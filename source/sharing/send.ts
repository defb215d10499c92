// Pushes refs so that one that the remote refuses does not hold back the others.
import {listRefs, updateRefs} from '../git/commands/refs.js';
import {pushRefs, type PushResult, type RefPush} from '../git/commands/push.js';
import type {Connection} from '../git/commands/connection.js';
import type {Repository} from '../git/repository.js';
import {prefixes} from '../store/refs/names.js';
import {pagesOf} from '../system/lists.js';
import {idOf} from './round.js';

/** Holds copies of the refs of a large push while it runs. */
const stagingFolder = 'refs/ait-local/outgoing/';

/** Git compares each refspec with every ref. For more than a few, one pattern over a folder of refs is far quicker. */
const maxNamedRefs = 40;
const maxLeasesPerPush = 200;

/** Enough to find a few bad records among thousands, without flooding a remote that refuses everything. */
const maxSplits = 30;
const maxMessages = 10;

/** Git's reasons when another clone pushed first. `push --porcelain` does not translate them. */
const raceReasons = [
	'fetch first',
	'non-fast-forward',
	'stale info',
	'failed to update ref',
	'failed to lock',
	'failed to delete',
	'cannot lock',
	'incorrect old value',
	'already exists',
];

export const isRace = (reason: string) => raceReasons.some(words => reason.includes(words));

export const isCodePush = ({ref}: RefPush) => ref.startsWith(prefixes.sharedCode);

export async function clearStaged(repository: Repository): Promise<void> {
	const refs = await listRefs(repository, [stagingFolder]);
	await updateRefs(repository, [...refs].map(([ref, from]) => ({ref, from, to: undefined})));
}

async function stage(repository: Repository, pushes: readonly RefPush[]): Promise<void> {
	const copies = pushes.map(({ref, to}) => ({ref: stagingFolder + ref.slice('refs/'.length), to, from: undefined}));
	await updateRefs(repository, copies);
}

async function pushGroup(connection: Connection, pushes: readonly RefPush[], runsHook: boolean): Promise<PushResult> {
	// The user's pre-push hook runs only when code is sent. Git LFS uploads the code's files in that hook.
	const verify = runsHook && pushes.some(push => isCodePush(push) && push.to !== undefined);
	const withoutLease = pushes.filter(({lease}) => !lease);
	if (withoutLease.length <= maxNamedRefs) {
		return pushRefs(connection, pushes, {verify});
	}

	const {repository} = connection;
	await clearStaged(repository);
	try {
		await stage(repository, withoutLease);
		return await pushRefs(connection, pushes, {verify, staged: stagingFolder});
	} finally {
		await clearStaged(repository);
	}
}

/** Everything goes in the first group, except the pushes with a lease that do not fit in it. */
function groupPushes(pushes: readonly RefPush[]): Array<readonly RefPush[]> {
	const postponed = new Set(pushes.filter(({lease}) => lease).slice(maxLeasesPerPush));
	const firstGroup = pushes.filter(push => !postponed.has(push));
	return [firstGroup, ...pagesOf([...postponed], maxLeasesPerPush)];
}

/** Keeps each attempt's refs together. If there is only one attempt, its first ref is split from the rest. */
function splitInTwo(pushes: readonly RefPush[]): RefPush[][] {
	const ids = [...new Set(pushes.map(({ref}) => idOf(ref)))];
	if (ids.length <= 1) {
		return [pushes.slice(0, 1), pushes.slice(1)];
	}

	const firstIds = new Set(ids.slice(0, ids.length / 2));
	return [
		pushes.filter(({ref}) => firstIds.has(idOf(ref))),
		pushes.filter(({ref}) => !firstIds.has(idOf(ref))),
	];
}

/** The pushes that were rejected for a reason other than a race. */
function refusedPushes(group: readonly RefPush[], {rejected}: PushResult): RefPush[] {
	return group.filter(({ref}) => {
		const reason = rejected.get(ref);
		return reason !== undefined && !isRace(reason);
	});
}

/** The result of a ref's latest push replaces that of any earlier one. */
function updateRejections(rejections: Map<string, string>, group: readonly RefPush[], result: PushResult): void {
	for (const {ref} of group) {
		rejections.delete(ref);
	}

	for (const [ref, reason] of result.rejected) {
		rejections.set(ref, result.isUnsent ? 'git could not push' : reason);
	}
}

function informativeLines(stderr: string): string[] {
	const noise = /^(?:$|remote:$|hint:|error: failed to push)/u;
	return stderr.split('\n').map(line => line.trim()).filter(line => !noise.test(line));
}

export type SendResult = {
	/** The reason for each ref that did not go, by name. */
	rejected: Map<string, string>;
	/** What git and the remote said when refs were refused. */
	messages: string[];
};

export async function send(
	connection: Connection,
	pushes: readonly RefPush[],
	{runsHook}: {runsHook: boolean},
): Promise<SendResult> {
	const rejected = new Map<string, string>();
	const messages: string[] = [];
	const queue = groupPushes(pushes);
	let splits = 0;
	for (let group = queue.shift(); group?.length; group = queue.shift()) {
		const result = await pushGroup(connection, group, runsHook);
		const refused = refusedPushes(group, result);
		updateRejections(rejected, group, result);

		if (result.isUnsent) {
			// The pre-push hook may have stopped the push because of the code, so the rest is tried without it.
			const withoutCode = group.filter(push => !isCodePush(push));
			if (withoutCode.length > 0 && withoutCode.length < group.length) {
				queue.unshift(withoutCode);
			}
		} else if (refused.length > 1 && result.rejected.size === group.length && splits < maxSplits) {
			// A pre-receive hook or a size limit refuses a whole push because of one ref. Splitting finds that ref.
			splits++;
			queue.push(...splitInTwo(refused));
		}

		if (refused.length > 0) {
			messages.push(...informativeLines(result.stderr));
		}
	}

	return {rejected, messages: [...new Set(messages)].slice(0, maxMessages)};
}
