// Pushes refs so that one that the remote refuses does not hold back the others.
import {listRefs, updateRefs} from '../git/commands/refs.js';
import {pushRefs, type PushResult, type RefPush} from '../git/commands/push.js';
import type {Connection} from '../git/commands/connection.js';
import type {Repository} from '../git/repository.js';
import {prefixes} from '../store/refs/names.js';
import {idOf} from './round.js';

const staged = 'refs/ait-local/outgoing/';

/** Git compares each refspec with every ref. For more than a few, one pattern over a folder of refs is far quicker. */
const maxNamed = 40;
const maxLeases = 200;

/** Enough to find a few bad records among thousands, and no flood for a remote that refuses everything. */
const maxSplits = 30;

export async function clearStaged(repository: Repository): Promise<void> {
	const refs = await listRefs(repository, [staged]);
	await updateRefs(repository, [...refs].map(([ref, from]) => ({ref, from, to: undefined})));
}

async function pushTogether(connection: Connection, pushes: readonly RefPush[], runsHook: boolean): Promise<PushResult> {
	// The user's hook has a say in code, whose files Git LFS uploads there. It has none in records.
	const verify = runsHook && pushes.some(({ref, to}) => ref.startsWith(prefixes.sharedCode) && to !== undefined);
	const plain = pushes.filter(({lease}) => !lease);
	if (plain.length <= maxNamed) {
		return pushRefs(connection, pushes, {verify});
	}

	await clearStaged(connection.repository);
	try {
		await updateRefs(connection.repository, plain.map(({ref, to}) => ({ref: staged + ref.slice('refs/'.length), to, from: undefined})));
		return await pushRefs(connection, pushes, {verify, staged});
	} finally {
		await clearStaged(connection.repository);
	}
}

/** Halves that keep each attempt's refs together, until only one attempt is left. */
function halve(pushes: readonly RefPush[]): RefPush[][] {
	const ids = [...new Set(pushes.map(({ref}) => idOf(ref)))];
	const first = new Set(ids.slice(0, ids.length / 2));
	const isFirst = ({ref}: RefPush, index: number) => ids.length > 1 ? first.has(idOf(ref)) : index === 0;
	return [pushes.filter((push, index) => isFirst(push, index)), pushes.filter((push, index) => !isFirst(push, index))];
}

/** Another clone got there first. The words are those of `push --porcelain`, which are not translated. */
export const isRace = (reason: string) => /fetch first|non-fast-forward|stale info|failed to (?:update ref|lock|delete)|cannot lock|incorrect old value|already exists/u.test(reason);

export type Sent = {rejected: Map<string, string>; said: string[]};

export async function send(connection: Connection, pushes: readonly RefPush[], {runsHook}: {runsHook: boolean}): Promise<Sent> {
	const sent: Sent = {rejected: new Map(), said: []};
	const later = pushes.filter(({lease}) => lease).slice(maxLeases);
	const postponed = new Set(later);
	const queue = [pushes.filter(push => !postponed.has(push))];
	while (later.length > 0) {
		queue.push(later.splice(0, maxLeases));
	}

	let splits = 0;
	for (let group = queue.shift(); group?.length; group = queue.shift()) {
		const {rejected, isUnsent, stderr} = await pushTogether(connection, group, runsHook);
		const refused = group.filter(({ref}) => rejected.has(ref) && !isRace(rejected.get(ref)!));
		for (const {ref} of group) {
			sent.rejected.delete(ref);
		}

		for (const [ref, reason] of rejected) {
			sent.rejected.set(ref, isUnsent ? 'git could not push' : reason);
		}

		// A pre-receive hook or a size limit refuses a whole push for one ref's sake, and the pre-push hook for code's.
		const withoutCode = group.filter(({ref}) => !ref.startsWith(prefixes.sharedCode));
		if (isUnsent && withoutCode.length > 0 && withoutCode.length < group.length) {
			queue.unshift(withoutCode);
		} else if (!isUnsent && refused.length > 1 && rejected.size === group.length && splits++ < maxSplits) {
			queue.push(...halve(refused));
		}

		if (refused.length > 0) {
			sent.said.push(...stderr.split('\n').map(line => line.trim()).filter(line => !/^(?:$|remote:$|hint:|error: failed to push)/u.test(line)));
		}
	}

	return {...sent, said: [...new Set(sent.said)].slice(0, 10)};
}
