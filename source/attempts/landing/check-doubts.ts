// Why checks that passed may say nothing of the code that would land.
import {commonAncestor, isAncestor} from '../../git/commands/merge-base.js';
import {mergeTrees} from '../../git/commands/merge-tree.js';
import {resolveCommit, treeOf} from '../../git/commands/revision-range.js';
import type {Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {someOf} from '../../system/text/wording.js';
import {intactWorkspace} from '../../workspace/locate.js';
import {readReaches} from '../../workspace/reaches.js';
import {userCheckout} from '../../workspace/user-checkout.js';

/** Call it right after the checks, while the workspace is as they found it. */
export function doubtFromReaches(repository: Repository, attempt: Attempt): string | undefined {
	const workspace = attempt.checks.length > 0 ? intactWorkspace(repository, attempt) : undefined;
	const reaches = workspace ? readReaches(workspace) : [];
	return reaches.length > 0 ? `its check may have run your checkout's code, through ${someOf(reaches)}` : undefined;
}

/** True also if `commit` has copies of the commits of `other`, as after `git pull --rebase`. */
async function hasChangesOf(repository: Repository, commit: string, other: string): Promise<boolean> {
	const ancestor = await commonAncestor(repository, [commit, other]);
	if (ancestor === undefined) {
		return false;
	}

	const [base, ours, theirs] = await Promise.all([
		treeOf(repository, ancestor),
		treeOf(repository, commit),
		treeOf(repository, other),
	]);
	const merge = await mergeTrees(repository, {base, ours, theirs});
	return merge.kind === 'clean' && merge.tree === ours;
}

/** The agent may have checked out an older or unrelated commit, and worked there. */
export async function doubtFromBase(repository: Repository, attempt: Attempt): Promise<string | undefined> {
	const {base, checks, events, shortId} = attempt;
	const start = events.find(event => event.type === 'created')?.data.base ?? base;
	if (checks.length === 0 || start === base) {
		return undefined;
	}

	const tip = await resolveCommit(userCheckout(repository), 'HEAD');
	const isUpToDate = tip !== undefined && await isAncestor(repository, tip, base);
	return isUpToDate || await hasChangesOf(repository, base, start)
		? undefined
		: `its check ran without some of your commits; git ait land ${shortId} checks it on top of them`;
}
