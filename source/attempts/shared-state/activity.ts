// Git does not note who changed a branch or the stash. But each checkout has its own index and reflog of HEAD, and
// most commands that change those things leave a trace there.
import {currentBranch} from '../../git/commands/branches.js';
import {indexPath} from '../../git/commands/index-file.js';
import {readMoves, type RefMove} from '../../git/commands/reflog.js';
import {listCheckouts} from '../../git/commands/worktree.js';
import type {Checkout, Repository} from '../../git/repository.js';
import {inspect} from '../../system/files/read.js';
import {readMarker} from '../../workspace/markers.js';

export type Traces = {
	/** Where HEAD has been, newest first. */
	moves: RefMove[];
	isDetached: boolean;
	/** When the index was last written, in seconds. */
	indexTime: number;
};

/** The traces in this attempt's workspace, in those of other attempts, and in the user's own checkouts. */
export type Activity = {here: Traces; otherAttempts: Traces[]; user: Traces[]};

async function readTraces(repository: Repository, {gitDirectory}: Checkout): Promise<Traces> {
	// The checkout's files may be gone, so git is started elsewhere.
	const place = {root: repository.root, gitDirectory};
	const [moves, branch] = await Promise.all([
		readMoves(place, 'HEAD'),
		// Another attempt's workspace may be taken away at any moment.
		currentBranch(place).catch(() => undefined),
	]);
	return {moves, isDetached: branch === undefined, indexTime: (inspect(indexPath(place))?.mtimeMs ?? 0) / 1000};
}

export async function readActivity(repository: Repository, workspace: Checkout): Promise<Activity> {
	const readAll = async (checkouts: Checkout[]) =>
		Promise.all(checkouts.map(async checkout => readTraces(repository, checkout)));
	const others = listCheckouts(repository).filter(({gitDirectory}) => gitDirectory !== workspace.gitDirectory);
	const [here, otherAttempts, user] = await Promise.all([
		readTraces(repository, workspace),
		readAll(others.filter(checkout => readMarker(checkout, 'attempt'))),
		readAll(others.filter(checkout => !readMarker(checkout, 'attempt'))),
	]);
	return {here, otherAttempts, user};
}

export const movesElsewhere = ({otherAttempts, user}: Activity) =>
	[...otherAttempts, ...user].flatMap(({moves}) => moves);

export const hasCheckedOut = ({moves}: Traces, branch: string) =>
	moves.some(({action}) => action.startsWith('checkout: ') && action.endsWith(` to ${branch}`));
