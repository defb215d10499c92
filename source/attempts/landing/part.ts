// A landing of less than a whole attempt: what a person has picked, or what a running attempt has so far.
// It is planned as if the attempt's code were just that much. The real code and the workspace stay as they are.
import {changedFiles, readFilePatchesBetween} from '../../git/commands/diff.js';
import {mergeTrees} from '../../git/commands/merge-tree.js';
import {treeOf} from '../../git/commands/revision-range.js';
import {writeCommit} from '../../git/objects/batch.js';
import type {Repository} from '../../git/repository.js';
import {withoutMasks} from '../../redaction/mask.js';
import type {Attempt} from '../../store/attempt.js';
import {Failure} from '../../system/failure.js';
import {someOf} from '../../system/text/wording.js';
import {intactWorkspace} from '../../workspace/locate.js';
import {readMarker} from '../../workspace/markers.js';
import {takeSnapshot} from '../../workspace/snapshot.js';
import {asSavedHere, historyOf} from '../capture/capture.js';
import {findUnfinished} from '../capture/flaws.js';
import {scanCode} from '../capture/scan-code.js';
import {titleOfUnlanded} from '../capture/title.js';
import type {Range} from '../diff-range.js';
import type {Project} from '../project.js';
import type {LandingRequest} from './plan.js';
import type {Target} from './target.js';
import {unlandedSince} from './unlanded.js';

export type Part = {
	/** The attempt, as if it had no code but what has landed and this part. */
	code: Attempt;
	/** The commit after which the part begins. */
	since: string;
	/** The commit with all that the attempt has. */
	whole: string;
	/** A person wrote some of its lines while picking them. */
	isEdited?: boolean;
};

/** A running attempt with its files as its code. Neither they nor the index and HEAD of its workspace change. */
async function codeSoFar(project: Project, attempt: Attempt): Promise<Attempt> {
	const workspace = intactWorkspace(project.repository, attempt);
	// Before the command starts, the files are not all there. While checks run, not all of them are its work.
	if (!workspace || readMarker(workspace, 'unready') !== undefined || readMarker(workspace, 'settling')) {
		return attempt;
	}

	const {workspace: {maxFileSize}} = await project.settings();
	const snapshot = await takeSnapshot(workspace, {maxFileSize, isFinal: true});
	const {base, head, commits} = await historyOf(project, asSavedHere(attempt), workspace, snapshot);
	const unfinished = findUnfinished(workspace, snapshot.unmerged);
	const {secrets} = await scanCode(project.store, base, head);
	if (secrets.length > 0) {
		project.notify(`A secret seems to be in ${someOf(secrets)}. Look before you push.`);
	}

	return {
		...attempt, base, head, commits, flaws: unfinished && [unfinished],
	};
}

/** Whether `part` adds a line that `whole` does not show. */
async function addsOtherLines(repository: Repository, part: Range, whole: Range): Promise<boolean> {
	const rowsOf = async (range: Range) => {
		const files = await readFilePatchesBetween(repository, range);
		return files.flatMap(({hunks}) => hunks.flatMap(({rows}) => rows));
	};

	const [ofPart, ofWhole] = await Promise.all([rowsOf(part), rowsOf(whole)]);
	const shown = new Set(ofWhole.map(row => row.slice(1)));
	return ofPart.some(row => row.startsWith('+') && !shown.has(row.slice(1)));
}

/** The attempt may have changed, or more of it may have landed, while the person was picking. */
async function pickedTree(repository: Repository, {shortId}: Attempt, since: string, pick: Range): Promise<string> {
	const merge = await mergeTrees(repository, {
		base: await treeOf(repository, pick.from),
		ours: await treeOf(repository, since),
		theirs: await treeOf(repository, pick.to),
	});
	if (merge.kind === 'conflict') {
		throw new Failure(`${shortId} has changed since you picked from it; pick again.`, {changedNothing: true});
	}

	return merge.tree;
}

async function commitPart(repository: Repository, attempt: Attempt, since: string, tree: string): Promise<string> {
	const files = await changedFiles(repository, since, tree);
	const body = `Part of the change: ${someOf(files.map(file => file.path))}`;
	const message = `${withoutMasks(titleOfUnlanded(attempt))}\n\n${body}`;
	return writeCommit(repository, {tree, parents: [since], message});
}

/** Nothing if the whole attempt is to land, as it does when a pick leaves nothing out. */
export async function choosePart(
	project: Project,
	attempt: Attempt,
	{tip}: Target,
	{pick}: LandingRequest,
): Promise<Part | undefined> {
	if (!pick && !attempt.isLive) {
		return undefined;
	}

	const {repository} = project;
	const code = attempt.isLive ? await codeSoFar(project, attempt) : attempt;
	const {base, head: whole = base} = code;
	const since = await unlandedSince(repository, code, tip ?? base);
	const tree = pick && await pickedTree(repository, attempt, since, pick);
	if (tree === undefined || tree === await treeOf(repository, whole)) {
		return attempt.isLive ? {code, since, whole} : undefined;
	}

	const head = tree === await treeOf(repository, since) ? since : await commitPart(repository, attempt, since, tree);
	const isEdited = await addsOtherLines(repository, {from: since, to: head}, {from: since, to: whole});
	return {
		code: {...code, head, commits: [head]}, since, whole, isEdited,
	};
}
