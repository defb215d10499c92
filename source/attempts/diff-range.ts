// Works out which two versions of an attempt's code a diff compares.
import {resolveCommit, treeOf} from '../git/commands/revision-range.js';
import {hasObjects} from '../git/objects/cat-file.js';
import type {Checkout} from '../git/repository.js';
import {allLandings, isDecided, type Attempt} from '../store/attempt.js';
import {lastCheckpoint, listCheckpoints, type Checkpoint} from '../store/refs/checkpoints.js';
import {Failure} from '../system/failure.js';
import {count} from '../system/text/wording.js';
import {intactWorkspace} from '../workspace/locate.js';
import {takeSnapshot, type Snapshot} from '../workspace/snapshot.js';
import {userCheckout} from '../workspace/user-checkout.js';
import {findFooting} from './capture/footing.js';
import {committedRange} from './in-place/committed-range.js';
import {turnCheckpoints} from './in-place/replay.js';
import {unlandedSince} from './landing/unlanded.js';
import type {Project} from './project.js';

export type Range = {from: string; to: string};

/** Fails, saying why, unless this clone has the attempt's code. */
export async function requireCode({repository}: Project, {base, head = base, shortId, facts}: Attempt): Promise<void> {
	if (facts.isExpired) {
		throw new Failure(`The code of ${shortId} has expired; only its record is left.`);
	}

	if (!await hasObjects(repository, [base, head])) {
		throw new Failure(`This clone has the record of ${shortId} but not its code.`, {
			hint: 'Its author shares code once the commit it started from is pushed and it holds no secret. '
				+ 'Then: git ait fetch',
		});
	}
}

/** Oldest first. A conversation in place has one for each turn. */
export const checkpointsOf = async ({repository}: Project, attempt: Attempt): Promise<Checkpoint[]> =>
	attempt.facts.inPlace ? turnCheckpoints(repository, attempt) : listCheckpoints(repository, attempt.id);

export function pickCheckpoint({shortId}: Attempt, checkpoints: readonly Checkpoint[], number: number): Checkpoint {
	const checkpoint = checkpoints.find(candidate => candidate.number === number);
	if (!checkpoint) {
		const problem = `${shortId} has ${count(checkpoints.length, 'checkpoint')} and none is number ${number}`;
		throw new Failure(`${problem}; see git ait checkpoints ${shortId}.`);
	}

	return checkpoint;
}

/** The checkpoints with these numbers, where 0 stands for the attempt's base. */
async function findCheckpoints(project: Project, attempt: Attempt, numbers: readonly number[]) {
	const checkpoints = await checkpointsOf(project, attempt);
	const atBase = {base: attempt.base, commit: attempt.base};
	return numbers.map(number => number === 0 ? atBase : pickCheckpoint(attempt, checkpoints, number));
}

/** Looking at an attempt must work with broken settings, and in a repository that cannot be written to. */
async function trySnapshot(project: Project, attempt: Attempt, workspace: Checkout): Promise<Snapshot | undefined> {
	try {
		const {workspace: {maxFileSize}} = await project.settings();
		return await takeSnapshot(workspace, {maxFileSize, isFinal: !attempt.isLive});
	} catch {
		return undefined;
	}
}

/** What apply would take beyond the recorded head: the workspace's files, or the last checkpoint of a crashed run. */
async function uncapturedState(project: Project, attempt: Attempt): Promise<Range | undefined> {
	const {repository} = project;
	const {base, head = base, facts} = attempt;
	const workspace = facts.rebase ? undefined : intactWorkspace(repository, attempt);
	const headSavedHere = facts.code?.head ?? base;
	if (workspace && headSavedHere === head) {
		const snapshot = await trySnapshot(project, attempt, workspace);
		const recordedTree = await treeOf(repository, head);
		if (!snapshot || snapshot.tree === recordedTree) {
			return undefined;
		}

		const from = snapshot.head === head ? base : await findFooting(repository, workspace, attempt, snapshot);
		return {from, to: snapshot.tree};
	}

	const checkpoint = facts.owner ? await lastCheckpoint(repository, attempt.id) : undefined;
	return checkpoint?.head === head ? {from: base, to: checkpoint.commit} : undefined;
}

/** The two commits or trees to compare: base and head, or the checkpoints named, where 0 is the base. */
export async function diffRange(project: Project, attempt: Attempt, numbers: readonly number[] = []): Promise<Range> {
	const [first, second] = numbers.length > 0 ? await findCheckpoints(project, attempt, numbers) : [];
	if (first) {
		return second ? {from: first.commit, to: second.commit} : {from: first.base, to: first.commit};
	}

	const {base, head = base, unwrapped} = attempt;
	const committed = unwrapped && !(await hasObjects(project.repository, [head]))
		? await committedRange(project, attempt)
		: undefined;
	if (committed) {
		return committed;
	}

	await requireCode(project, attempt);
	return await uncapturedState(project, attempt) ?? {from: base, to: head};
}

/** What `apply` would take now: the attempt's change, less what the user's branch has of it. */
export async function unlandedRange(project: Project, attempt: Attempt): Promise<Range> {
	const {repository} = project;
	const whole = await diffRange(project, attempt);
	const mayHaveRest = allLandings(attempt).length > 0 && !attempt.unwrapped && whole.from === attempt.base;
	const tip = mayHaveRest ? await resolveCommit(userCheckout(repository), 'HEAD') : undefined;
	return tip === undefined ? whole : {from: await unlandedSince(repository, attempt, tip), to: whole.to};
}

/** What there is to review: the rest of an undecided attempt, and all of a decided one. */
export const rangeToReview = async (project: Project, attempt: Attempt): Promise<Range> =>
	isDecided(attempt) ? diffRange(project, attempt) : unlandedRange(project, attempt);
