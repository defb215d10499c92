// Takes a conversation's last turns back in the checkout that it worked in. Only the lines that those turns changed are
// touched, and neither HEAD nor the index moves. It goes through the landing journal, so it happens whole or not at
// all.
import {builtInAdapters} from '../../agents/registry.js';
import {isSafeFileName} from '../../agents/transcripts/locations.js';
import {withScratchIndex, writeTree} from '../../git/commands/index-file.js';
import {stagePaths} from '../../git/commands/update-index.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {readObjects} from '../../git/objects/cat-file.js';
import {editTree, modeIn, type FileUpdate} from '../../git/objects/edit-tree.js';
import type {Checkout, Repository} from '../../git/repository.js';
import {revertHunks} from '../../provenance/lines/apply.js';
import type {Attempt} from '../../store/attempt.js';
import {newId} from '../../store/ids.js';
import {reloadAttempt} from '../../store/lookup.js';
import {amendAttempt} from '../../store/records/append.js';
import {readEdits, type Edit} from '../../store/records/edits.js';
import {takenBackTurns, turnsOf} from '../../store/records/turns.js';
import {Failure} from '../../system/failure.js';
import {exists} from '../../system/files/read.js';
import {remove, writeAtomically} from '../../system/files/write.js';
import {groupBy} from '../../system/lists.js';
import {decodeBytes} from '../../system/text/bytes.js';
import {someOf} from '../../system/text/wording.js';
import {findOverlap} from '../../workspace/overlap.js';
import {userCheckouts} from '../../workspace/user-checkout.js';
import {checkoutName, makeMove, withLandingLock} from '../landing/journal.js';
import {checkoutObstacle, targetIn} from '../landing/target.js';
import type {Project} from '../project.js';
import {describeTakenBack} from '../run/work-so-far.js';
import {recentConversations} from './catch-up.js';
import {codeAmendmentOf} from './code.js';
import {replayEdits} from './replay.js';
import {inboxPath} from './switch.js';

/** An agent that was killed never ends its turn. */
const staleTurnMs = 10 * 60 * 1000;

const refusal = (message: string, hint?: string) => new Failure(message, {changedNothing: true, hint});

async function findCheckout({repository, store}: Project, attempt: Attempt): Promise<Checkout> {
	const root = attempt.facts.inPlace?.root;
	const checkout = userCheckouts(repository).find(checkout => checkout.root === root && exists(root));
	if (!checkout) {
		throw refusal(`The checkout that ${attempt.shortId} worked in is gone: ${root}`);
	}

	const busy = [attempt, ...await recentConversations(store)].find(({facts: {inPlace}}) =>
		inPlace?.isMidTurn && inPlace.root === root && Date.now() - inPlace.lastTime < staleTurnMs);
	if (busy) {
		throw refusal(
			`${busy.agent} is in the middle of a turn here (${busy.shortId}).`,
			'Let it finish, or interrupt it.',
		);
	}

	if (await checkoutObstacle(checkout)) {
		throw refusal(`Git is in the middle of something in ${checkout.root}.`, 'Finish or abort that first.');
	}

	return checkout;
}

/** `null` is no file. Nothing, if somebody has since changed a line that the edits wrote. */
function revertEdits(now: readonly string[] | null, edits: readonly Edit[]): readonly string[] | null | undefined {
	let lines = now;
	for (const {kind, hunks} of edits.toReversed()) {
		const reverted = (lines === null) === (kind === 'deleted') ? revertHunks(lines ?? [], hunks) : undefined;
		if (!reverted || (kind === 'created' && reverted.length > 0)) {
			return undefined;
		}

		lines = kind === 'created' ? null : reverted;
	}

	return lines;
}

/** A file that comes back has the mode that it has in `base`. */
async function planFiles(repository: Repository, checkout: Checkout, base: string, edits: readonly Edit[]) {
	const byPath = groupBy(edits, ({path}) => path);
	const {index, from} = await withScratchIndex(checkout, 'copy', async place => {
		const index = await writeTree(place);
		await stagePaths(place, [...byPath.keys()]);
		return {index, from: await writeTree(place)};
	});
	const batch = new ObjectBatch(repository);
	const updates: FileUpdate[] = [];
	const overlap: string[] = [];
	for (const [path, own] of byPath) {
		const [file] = await readObjects(repository, [`${from}:${path}`]);
		const lines = revertEdits(file?.content ? decodeBytes(file.content).split('\n') : null, own);
		if (lines === undefined) {
			overlap.push(path);
		} else {
			const mode = file ? undefined : await modeIn(repository, base, path);
			updates.push({path, mode, oid: lines ? batch.blob(lines.join('\n')) : undefined});
		}
	}

	const to = await editTree(repository, batch, from, updates);
	await batch.write();
	const transition = {index: {from: index, to: index}, files: {from, to}};
	return {transition, overlap: overlap.length > 0 ? overlap : await findOverlap(checkout, transition)};
}

/** Our hook in the agent passes this on with the conversation's next prompt. */
function leaveNotice({repository}: Project, attempt: Attempt): void {
	const conversation = attempt.facts.inPlace?.conversation ?? '';
	const hooks = builtInAdapters.find(({name}) => name === attempt.agent)?.hooks;
	const turns = [...takenBackTurns(attempt)];
	if (hooks && isSafeFileName(conversation)) {
		const file = inboxPath(repository, 'notices', conversation);
		remove(file);
		if (turns.length > 0) {
			writeAtomically(file, hooks.formatContext(describeTakenBack(attempt, turns)), 0o600);
		}
	}
}

/** After turns were taken back or restored, the conversation's code is that of the others. */
export async function followTakenBack(project: Project, attempt: Attempt): Promise<Attempt> {
	const {repository, store} = project;
	const takenBack = takenBackTurns(attempt);
	const edits = await readEdits(repository, attempt);
	const replay = await replayEdits(repository, attempt.base, edits.filter(({turn}) => !takenBack.has(turn)));
	leaveNotice(project, attempt);
	return amendAttempt(store, attempt, await codeAmendmentOf(repository, attempt.id, replay, attempt));
}

function warnOfWhatStays({notify}: Project, {facts}: Attempt, edits: readonly Edit[]): void {
	const opaque = [...new Set(edits.filter(({kind}) => kind === 'opaque').map(({path}) => path))];
	if (opaque.length > 0) {
		notify(`Left as they are, being binary or very large: ${someOf(opaque)}`);
	}

	if (!facts.inPlace?.isHooked) {
		notify('What its shell commands changed was not seen, and stays. To see that too: git ait init --agent-hooks');
	}
}

/** Takes back the turns after `lastKept`. */
export async function takeBackTurns(project: Project, id: string, lastKept: number): Promise<Attempt> {
	const {repository, store} = project;
	return withLandingLock(project, async () => {
		const attempt = await reloadAttempt(store, id);
		const [numbers, takenBack] = [turnsOf(attempt).map(({number}) => number), takenBackTurns(attempt)];
		if (lastKept !== 0 && !numbers.includes(lastKept)) {
			throw refusal(`${attempt.shortId} has no turn ${lastKept}; see git ait checkpoints ${attempt.shortId}.`);
		}

		if (takenBack.has(lastKept)) {
			throw refusal(`Turn ${lastKept} was taken back.`, `To have it again: git ait undo ${attempt.shortId}`);
		}

		const checkout = await findCheckout(project, attempt);
		const turns = numbers.filter(number => number > lastKept && !takenBack.has(number));
		const allEdits = await readEdits(repository, attempt);
		const edits = allEdits.filter(({turn}) => turns.includes(turn));
		if (turns.length === 0) {
			return attempt;
		}

		const {transition, overlap} = await planFiles(
			repository,
			checkout,
			attempt.base,
			edits.filter(({kind}) => kind !== 'opaque'),
		);
		if (overlap.length > 0) {
			throw refusal(
				`Lines that those turns wrote have been changed since, in ${someOf(overlap)}.`,
				`See what they did: git ait diff ${attempt.shortId} ${lastKept} ${numbers.at(-1)}`,
			);
		}

		const {ref, tip} = await targetIn(checkout);
		const move = {
			ref, from: tip, to: tip, checkout: {gitDirectory: checkoutName(repository, checkout), transition},
		};
		const moved = await makeMove(project, {
			kind: 'take-back', id: newId(), attempt: id, time: new Date().toISOString(), turns, move,
		}, checkout);
		if (moved.kind === 'held') {
			throw refusal('HEAD moved meanwhile.', 'Try again.');
		}

		warnOfWhatStays(project, attempt, edits);
		return followTakenBack(project, moved.attempt);
	});
}
