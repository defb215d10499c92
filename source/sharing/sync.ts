// Exchanges history with a remote: look at both sides, merge here, push, and start again if another clone came first.
import {setTimeout} from 'node:timers/promises';
import {packRefsIfDue} from '../git/commands/ref-packing.js';
import {RefConflict, updateRefs} from '../git/commands/refs.js';
import {listRemoteRefs} from '../git/commands/transport.js';
import {pushTargets} from '../git/commands/push.js';
import type {Connection} from '../git/commands/connection.js';
import {ObjectBatch} from '../git/objects/batch.js';
import {dropReflog} from '../git/commands/reflog.js';
import {statePath, type Repository} from '../git/repository.js';
import {GitError} from '../git/run.js';
import {relink} from '../provenance/relink.js';
import {rejoinSideRecords} from '../store/records/side-records.js';
import {notesRef, prefixes} from '../store/refs/names.js';
import {listStoreRefs, openStore, openListedStore} from '../store/store.js';
import {withLock} from '../system/files/lock.js';
import type {Withheld} from './code.js';
import {planExchange, planRemoval, prepareToSend} from './plan.js';
import {chooseRemote, shownRemote} from './remote.js';
import {idOf, type Problem, type Round} from './round.js';
import {isRace, send} from './send.js';
import {readSettled} from './settled.js';

export type SyncOptions = Pick<Connection, 'isUnattended' | 'signal' | 'onProgress'> & {
	/** A name or URL. By default `ait.remote`, `origin` or the only remote. */
	remote?: string;
	/** `sync` unless given. */
	direction?: 'push' | 'fetch' | 'sync';
	transcripts?: boolean;
	/** Objects may be downloaded, but no ref moves. */
	dryRun?: boolean;
	/** Do not run the user's pre-push hook. */
	noVerify?: boolean;
	/** Leave code for a later push. */
	withoutCode?: boolean;
	/** Send nothing but the removal of this forgotten attempt. */
	only?: string;
};

/** One shared ref that moved. */
export type Transfer = {ref: string; action: 'updated' | 'deleted' | 'forgotten'};

export type SyncOutcome = {
	/** Safe to show. */
	remote: string;
	received: Transfer[];
	sent: Transfer[];
	withheld: Withheld[];
	/** Damaged, oversized or newer records. */
	skipped: Problem[];
	/** What the remote refused. It is still in this clone. */
	rejected: Problem[];
	/** What git and the remote said about that. */
	messages: string[];
	/** Attempts that were forgotten elsewhere, and that this clone has work in. */
	kept: string[];
};

const maxRounds = 12;

export const withSharingLock = async <T>(repository: Repository, work: () => Promise<T>) => withLock(statePath(repository, 'locks', 'sharing'), work);

async function beginRound(connection: Connection, direction: SyncOptions['direction']): Promise<Round> {
	const {repository} = connection;
	const [ours, theirs] = await Promise.all([listStoreRefs(repository, [prefixes.transcript, notesRef]), listRemoteRefs(connection)]);
	return {
		connection, ours, theirs,
		store: await openListedStore(repository, ours),
		isReceiving: direction !== 'push',
		isSending: direction !== 'fetch',
		batch: new ObjectBatch(repository),
		updates: [],
		pushes: [],
		skipped: [],
	};
}

type Move = {ref: string; to: string | undefined};

/** Brings a side's list of refs up to date, and says what that shared. */
function settleMoves({ours}: Round, refs: Map<string, string>, moves: readonly Move[]): Transfer[] {
	for (const {ref, to} of moves) {
		if (to === undefined) {
			refs.delete(ref);
		} else {
			refs.set(ref, to);
		}
	}

	return moves.filter(({ref}) => !ref.startsWith('refs/ait-local/')).map(({ref, to}) =>
		({ref, action: ours.has(prefixes.forgotten + idOf(ref)) ? 'forgotten' : (to === undefined ? 'deleted' : 'updated')}));
}

/** Adds to `outcome`, and resolves with the refs that lost a race. */
async function playRound(connection: Connection, options: SyncOptions, outcome: SyncOutcome): Promise<Problem[]> {
	const {repository} = connection;
	const {dryRun, only, transcripts = false} = options;
	const round = await beginRound(connection, options.direction);
	const settled = readSettled(round);
	for (const {ref, to} of dryRun ? [] : await rejoinSideRecords(round.store)) {
		round.ours.set(ref, to!);
	}

	if (round.isSending && !dryRun && !only) {
		await prepareToSend(round, settled.open);
	}

	const plan = only ? await planRemoval(round, only) : await planExchange(round, settled.open, {transcripts});
	if (!dryRun) {
		await round.batch.write();
		await updateRefs(repository, round.updates, 'ait: sync');
		await (plan.cutsOffNotes ? dropReflog(repository, notesRef) : undefined);
	}

	outcome.received.push(...settleMoves(round, round.ours, round.updates));
	outcome.kept.push(...plan.kept);
	const pushes = round.pushes.filter(({ref}) => !options.withoutCode || !ref.startsWith(prefixes.sharedCode));
	const {rejected, said} = await send(connection, dryRun ? [] : pushes, {runsHook: !options.noVerify});
	const made = new Set(pushes.filter(({ref}) => !rejected.has(ref)));
	outcome.sent.push(...settleMoves(round, round.theirs, [...made]));
	outcome.withheld = [...plan.withheld, ...(round.isSending && !only ? settled.waiting : []).map(id => ({id, reason: 'base'}))];
	outcome.skipped = round.skipped;
	outcome.rejected = [...rejected].map(([ref, reason]) => ({ref, reason}));
	outcome.messages = said;

	const failed = new Set(round.pushes.filter(push => !made.has(push)).map(({ref}) => idOf(ref)));
	settled.save(plan.done.filter(id => !dryRun && !failed.has(id)), new Set(plan.withheld.filter(({reason}) => reason === 'base').map(({id}) => id)));
	return outcome.rejected.filter(({reason}) => isRace(reason));
}

/** Besides a command in this clone, a ref may move on the remote between the listing and the fetch. */
const isOvertaken = (error: unknown) => error instanceof RefConflict || (error instanceof GitError && /not our ref|unadvertised object/u.test(error.stderr));

async function exchange(connection: Connection, options: SyncOptions): Promise<SyncOutcome> {
	const outcome: SyncOutcome = {
		remote: shownRemote(connection.remote), received: [], sent: [], withheld: [], skipped: [], rejected: [], messages: [], kept: [],
	};
	for (let round = 1; ; round++) {
		try {
			const raced = await playRound(connection, options, outcome);
			if (raced.length === 0 || round === maxRounds) {
				return outcome;
			}
		} catch (error) {
			if (!isOvertaken(error) || round === maxRounds) {
				throw error;
			}
		}

		await setTimeout(Math.random() * Math.min(25 * (2 ** round), 1000));
	}
}

function combine(remote: string, outcomes: readonly SyncOutcome[]): SyncOutcome {
	const all = <Item>(pick: (outcome: SyncOutcome) => Item[]) => [...new Map(outcomes.flatMap(outcome => pick(outcome)).map(item => [JSON.stringify(item), item])).values()];
	return {
		remote: shownRemote(remote),
		received: all(({received}) => received),
		sent: all(({sent}) => sent),
		withheld: all(({withheld}) => withheld),
		skipped: all(({skipped}) => skipped),
		rejected: all(({rejected}) => rejected),
		messages: all(({messages}) => messages),
		kept: all(({kept}) => kept),
	};
}

/** Sends and receives records, notes and code. It prints nothing. Open the store again to see what came. */
export async function syncHistory(repository: Repository, options: SyncOptions = {}): Promise<SyncOutcome> {
	const {direction = 'sync', isUnattended, signal, onProgress} = options;
	const remote = chooseRemote(repository, options.remote);
	const targets = direction === 'fetch' ? [remote] : await pushTargets(repository, remote);
	// Each place that a push goes to is asked for itself what it has.
	const legs = targets[0] === remote
		? [{remote, direction}]
		: [...(direction === 'sync' ? [{remote, direction: 'fetch' as const}] : []), ...targets.map(remote => ({remote, direction: 'push' as const}))];
	const outcomes: SyncOutcome[] = [];
	await withSharingLock(repository, async () => {
		for (const leg of legs) {
			outcomes.push(await exchange({
				repository, remote: leg.remote, isUnattended, signal, onProgress,
			}, {...options, direction: leg.direction}));
		}
	});

	const outcome = combine(remote, outcomes);
	if (direction !== 'push' && !options.dryRun && outcome.received.length > 0) {
		await relink(await openStore(repository));
		packRefsIfDue(repository, prefixes.record);
	}

	return outcome;
}
