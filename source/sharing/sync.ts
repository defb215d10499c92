// Exchanges history with a remote, in rounds. A round lists the refs on both sides, merges in this clone, and pushes.
// If another clone pushed first, a new round begins. A sync passes through these files, in this order:
//
//   remote.ts           which remote
//   conversations.ts    gives conversations in place a shared record, of the turns behind pushed lines
//   settled.ts          which attempts are unchanged since the last sync, and need not be read
//   plan.ts             fetches objects, and plans each kind of ref:
//     records.ts          the records of attempts, intents and memory
//     tombstones.ts       forgotten attempts
//     code.ts             each attempt's code
//     transcripts.ts      conversations and output
//     notes.ts            refs/notes/ait
//   gate.ts             which of the planned pushes may go:
//     choose.ts           those that the user has chosen
//     rescan.ts           those with no secret, by today's rules
//     notes-to-send.ts    the notes, without the lines that must stay
//   send.ts             pushes
//
// round.ts has the state that they share. on-push.ts starts a sync from the pre-push hook, and forget.ts removes a
// record from this clone.
import {setTimeout} from 'node:timers/promises';
import {clearAllowedCode} from '../attempts/capture/allowed-code.js';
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
import {configuredChoice, type Choice} from './choose.js';
import type {Withheld} from './code.js';
import {shareConversations} from './conversations.js';
import type {NamedRecord} from './find-record.js';
import {passGate} from './gate.js';
import {
	planExchange, planRemoval, prepareToSend, type Plan,
} from './plan.js';
import {readPreviews, type Preview} from './preview.js';
import {chooseRemote, shownRemote} from './remote.js';
import type {HeldBack} from './rescan.js';
import {idOf, type Problem, type Round} from './round.js';
import {isCodePush, isRace, send} from './send.js';
import {readSettled, type Settled} from './settled.js';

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
	/** What to send. By default, what `ait.share` says. */
	choice?: Choice;
	/** The tips that a `git push` is about to send. */
	beingPushed?: readonly string[];
	/** Send nothing but the removal of this forgotten record. */
	removal?: NamedRecord;
};

/** One shared ref that moved. */
export type Transfer = {ref: string; action: 'updated' | 'deleted' | 'forgotten'};

export type SyncOutcome = {
	/** Safe to show. */
	remote: string;
	received: Transfer[];
	sent: Transfer[];
	withheld: Withheld[];
	/** What was not sent because it holds a secret, other than code. */
	heldBack: HeldBack[];
	/** Attempts that were not sent because they were not chosen. */
	unchosen: string[];
	/** What the records in `sent` say. Only a dry run reads them. */
	previews: Preview[];
	/** Damaged, oversized or newer records. */
	skipped: Problem[];
	/** What the remote refused. It is still in this clone. */
	rejected: Problem[];
	/** What git and the remote said about the refused refs. */
	messages: string[];
	/** Attempts that were forgotten elsewhere, and that this clone has work in. */
	kept: string[];
};

type Direction = NonNullable<SyncOptions['direction']>;

type ExchangeOptions = SyncOptions & {direction: Direction; choice: Choice};

/** A ref and its new tip, which is undefined if the ref was deleted. */
type Move = {ref: string; to: string | undefined};

const maxRounds = 12;
const baseRetryDelayMs = 25;
const maxRetryDelayMs = 1000;

export async function withSharingLock<T>(repository: Repository, work: () => Promise<T>): Promise<T> {
	return withLock(statePath(repository, 'locks', 'sharing'), work);
}

/** Sends and receives records, notes and code. It prints nothing. Open the store again to see what came. */
export async function syncHistory(repository: Repository, options: SyncOptions = {}): Promise<SyncOutcome> {
	const {direction = 'sync', isUnattended, signal, onProgress} = options;
	const remote = chooseRemote(repository, options.remote);
	const sendsRecords = direction !== 'fetch' && !options.removal;
	const choice: Choice = options.choice ?? (sendsRecords ? configuredChoice(repository) : {kind: 'all'});
	if (sendsRecords && !options.dryRun) {
		await clearAllowedCode(repository);
	}

	if (choice.kind === 'landed' && !options.dryRun) {
		// Work that was rebased or squashed on its way to the branch is found only by its content.
		await relink(await openStore(repository));
	}

	const exchanges = await listExchanges(repository, remote, direction);
	const outcomes: SyncOutcome[] = [];
	await withSharingLock(repository, async () => {
		for (const exchange of exchanges) {
			const connection = {
				repository, remote: exchange.remote, isUnattended, signal, onProgress,
			};
			outcomes.push(await runExchange(connection, {...options, choice, direction: exchange.direction}));
		}
	});

	const outcome = combineOutcomes(remote, outcomes);
	if (direction !== 'push' && !options.dryRun && outcome.received.length > 0) {
		await relink(await openStore(repository));
		packRefsIfDue(repository, prefixes.record);
	}

	return outcome;
}

/** A remote may push to other URLs than it fetches from. Each may hold different refs, so each gets an exchange. */
async function listExchanges(
	repository: Repository,
	remote: string,
	direction: Direction,
): Promise<Array<{remote: string; direction: Direction}>> {
	const targets = direction === 'fetch' ? [remote] : await pushTargets(repository, remote);
	if (targets[0] === remote) {
		return [{remote, direction}];
	}

	const pushes = targets.map(target => ({remote: target, direction: 'push' as const}));
	return direction === 'sync' ? [{remote, direction: 'fetch'}, ...pushes] : pushes;
}

/** Runs rounds until one of them loses no race. */
async function runExchange(connection: Connection, options: ExchangeOptions): Promise<SyncOutcome> {
	const outcome: SyncOutcome = {
		remote: shownRemote(connection.remote),
		received: [],
		sent: [],
		withheld: [],
		heldBack: [],
		unchosen: [],
		previews: [],
		skipped: [],
		rejected: [],
		messages: [],
		kept: [],
	};
	for (let roundNumber = 1; ; roundNumber++) {
		const isLastRound = roundNumber === maxRounds;
		try {
			await runRound(connection, options, outcome);
			const hasLostRace = outcome.rejected.some(({reason}) => isRace(reason));
			if (!hasLostRace || isLastRound) {
				return outcome;
			}
		} catch (error) {
			if (!isRaceError(error) || isLastRound) {
				throw error;
			}
		}

		// The delay is random, so that clones that raced do not try again at the same moment.
		await setTimeout(Math.random() * Math.min(baseRetryDelayMs * (2 ** roundNumber), maxRetryDelayMs));
	}
}

/** Another command moved a ref in this clone, or a ref moved on the remote between the listing and the fetch. */
function isRaceError(error: unknown): boolean {
	return error instanceof RefConflict
		|| (error instanceof GitError && /not our ref|unadvertised object/u.test(error.stderr));
}

/** Writes to `outcome` as it goes, so that what was received is still reported if the round then throws. */
async function runRound(connection: Connection, options: ExchangeOptions, outcome: SyncOutcome): Promise<void> {
	const {dryRun, removal, choice, withoutCode, noVerify} = options;
	const round = await beginRound(connection, options.direction);
	if (round.isSending && !removal) {
		await shareConversations(round, {choice, beingPushed: options.beingPushed ?? [], dryRun: dryRun === true});
	}

	const settled = readSettled(round);
	const plan = await planRound(round, settled.unsettled, options);

	if (!dryRun) {
		await updateOurRefs(round, plan);
	}

	applyMoves(round.ours, round.updates);
	outcome.received.push(...transfersOf(round, round.updates));
	outcome.kept.push(...plan.kept);

	const planned = withoutCode ? round.pushes.filter(push => !isCodePush(push)) : round.pushes;
	const {pushes, ...stopped} = await passGate(round, planned, choice);
	const {rejected, messages} = await send(connection, dryRun ? [] : pushes, {runsHook: !noVerify});
	const accepted = pushes.filter(({ref}) => !rejected.has(ref));
	applyMoves(round.theirs, accepted);
	outcome.sent.push(...transfersOf(round, accepted));

	const stillWaiting = round.isSending && !removal ? settled.waitingForBase : [];
	const withheld = [...plan.withheld, ...stopped.withheld, ...stillWaiting.map(id => ({id, reason: 'base'}))];
	// Of an attempt that stays here as a whole, the code needs no word of its own.
	outcome.withheld = withheld.filter(({id}) => !stopped.stayingIds.has(id));
	outcome.heldBack = stopped.heldBack;
	outcome.unchosen = stopped.unchosen;
	outcome.skipped = round.skipped;
	outcome.rejected = [...rejected].map(([ref, reason]) => ({ref, reason}));
	outcome.messages = messages;

	if (dryRun) {
		outcome.previews = await readPreviews(round, accepted.filter(({to}) => to !== undefined).map(({ref}) => ref));
	} else {
		saveSettled(settled, round, plan, new Set(accepted));
	}
}

async function beginRound(connection: Connection, direction: Direction): Promise<Round> {
	const {repository} = connection;
	const [ours, theirs] = await Promise.all([
		listStoreRefs(repository, [prefixes.transcript, prefixes.evidence, notesRef]),
		listRemoteRefs(connection),
	]);
	const store = await openListedStore(repository, ours);
	return {
		connection,
		ours,
		theirs,
		store,
		isReceiving: direction !== 'push',
		isSending: direction !== 'fetch',
		batch: new ObjectBatch(repository),
		updates: [],
		pushes: [],
		skipped: [],
		tombstones: new Set(),
		forgottenIds: new Set(store.forgotten.keys()),
	};
}

async function planRound(round: Round, unsettledIds: readonly string[], options: SyncOptions): Promise<Plan> {
	const {dryRun, removal, transcripts = false} = options;
	if (!dryRun) {
		applyMoves(round.ours, await rejoinSideRecords(round.store));
	}

	if (removal) {
		return planRemoval(round, removal);
	}

	if (round.isSending && !dryRun) {
		await prepareToSend(round, unsettledIds);
	}

	return planExchange(round, unsettledIds, {transcripts});
}

async function updateOurRefs({connection: {repository}, batch, updates}: Round, plan: Plan): Promise<void> {
	await batch.write();
	await updateRefs(repository, updates, 'ait: sync');
	if (plan.cutsOffNotes) {
		// The reflog would keep the old notes reachable, and with them the line of a forgotten attempt.
		await dropReflog(repository, notesRef);
	}
}

/** Brings the round's list of one side's refs up to date. No ref in git moves. */
function applyMoves(refs: Map<string, string>, moves: readonly Move[]): void {
	for (const {ref, to} of moves) {
		if (to === undefined) {
			refs.delete(ref);
		} else {
			refs.set(ref, to);
		}
	}
}

function transfersOf({forgottenIds, tombstones}: Round, moves: readonly Move[]): Transfer[] {
	const sharedMoves = moves.filter(({ref}) => !ref.startsWith('refs/ait-local/'));
	return sharedMoves.map(({ref, to}) => {
		if (forgottenIds.has(idOf(ref)) || tombstones.has(to ?? '')) {
			return {ref, action: 'forgotten'};
		}

		return {ref, action: to === undefined ? 'deleted' : 'updated'};
	});
}

/** An attempt is settled only if every push that was planned for it went through. */
function saveSettled(settled: Settled, round: Round, plan: Plan, accepted: ReadonlySet<Move>): void {
	const unsentIds = new Set(round.pushes.filter(push => !accepted.has(push)).map(({ref}) => idOf(ref)));
	const withheldForBase = new Set(plan.withheld.filter(({reason}) => reason === 'base').map(({id}) => id));
	settled.save(plan.done.filter(id => !unsentIds.has(id)), withheldForBase);
}

function withoutDuplicates<Item>(items: readonly Item[]): Item[] {
	const byContent = new Map(items.map(item => [JSON.stringify(item), item]));
	return [...byContent.values()];
}

function combineOutcomes(remote: string, outcomes: readonly SyncOutcome[]): SyncOutcome {
	return {
		remote: shownRemote(remote),
		received: withoutDuplicates(outcomes.flatMap(({received}) => received)),
		sent: withoutDuplicates(outcomes.flatMap(({sent}) => sent)),
		withheld: withoutDuplicates(outcomes.flatMap(({withheld}) => withheld)),
		heldBack: withoutDuplicates(outcomes.flatMap(({heldBack}) => heldBack)),
		unchosen: withoutDuplicates(outcomes.flatMap(({unchosen}) => unchosen)),
		previews: withoutDuplicates(outcomes.flatMap(({previews}) => previews)),
		skipped: withoutDuplicates(outcomes.flatMap(({skipped}) => skipped)),
		rejected: withoutDuplicates(outcomes.flatMap(({rejected}) => rejected)),
		messages: withoutDuplicates(outcomes.flatMap(({messages}) => messages)),
		kept: withoutDuplicates(outcomes.flatMap(({kept}) => kept)),
	};
}
