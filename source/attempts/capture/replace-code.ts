// Gives an attempt other code than it has, as rewind and rebase do. What it had is a checkpoint by then.
import fs from 'node:fs';
import path from 'node:path';
import {changedEntries} from '../../git/commands/diff.js';
import {anything, updateRefs} from '../../git/commands/refs.js';
import {operationInProgress} from '../../git/commands/status.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {amendAttempt, combine, type Amendment} from '../../store/records/append.js';
import {Failure} from '../../system/failure.js';
import {canAccess, inspect} from '../../system/files/read.js';
import {someOf} from '../../system/text/wording.js';
import {checkOut} from '../../workspace/check-out.js';
import {forgetProvided} from '../../workspace/markers.js';
import {filesInTheWay} from '../../workspace/overlap.js';
import {bringBack, keptPath, setAside} from '../../workspace/set-aside.js';
import {followGitlinks} from '../../workspace/submodules.js';
import type {Project} from '../project.js';
import {expectDebris, expectNoDebris} from '../recovery/debris.js';
import {asSavedHere, codeAmendment, findGitLock} from './capture.js';
import {keepSupersededCode} from './checkpoints.js';
import {setAsideExposed} from './exposed-files.js';
import type {History} from './own-history.js';
import type {Saved} from './save-work.js';

export function requireUndecided({status, shortId}: Attempt): void {
	if (status === 'applied' || status === 'discarded') {
		const command = status === 'applied' ? 'undo' : 'recover';
		throw new Failure(`${shortId} is ${status}; take that back first with git ait ${command} ${shortId}.`);
	}
}

export const isGitAtWork = ({workspace}: Saved) =>
	workspace !== undefined && (operationInProgress(workspace) ?? findGitLock(workspace)) !== undefined;

/** Fails if git is in the middle of something in the workspace, or holds a lock there. */
export function requireSettled({attempt: {shortId, facts}, workspace}: Saved): void {
	if (!workspace) {
		return;
	}

	const operation = operationInProgress(workspace);
	if (operation) {
		const hint = facts.rebase
			? `Finish it with git ait rebase ${shortId} --continue, or --abort.`
			: `Finish or abort it there: git ait open ${shortId}`;
		throw new Failure(`A git ${operation} is in progress in the workspace of ${shortId}.`, {
			changedNothing: true,
			hint,
		});
	}

	const lock = findGitLock(workspace);
	if (lock) {
		throw new Failure(`Git is at work in the workspace of ${shortId}, or was killed there.`, {
			changedNothing: true,
			hint: `If no git command is running, delete ${lock}`,
		});
	}
}

const isUnreadable = (file: string) => inspect(file)?.isFile() === true && !canAccess(file, fs.constants.R_OK);

/** Sets aside the files that are in no commit and that checking out `target` would overwrite. */
export async function makeRoom(project: Project, attempt: Attempt, workspace: Checkout, target: string): Promise<void> {
	const {repository, notify} = project;
	const {base, head = base} = asSavedHere(attempt);
	const unreadable = attempt.facts.skipped?.filter(file => isUnreadable(path.join(workspace.root, file))) ?? [];
	setAside(repository, attempt.id, workspace.root, unreadable);

	const inTheWay = filesInTheWay(workspace.root, await changedEntries(repository, head, target));
	setAside(repository, attempt.id, workspace.root, inTheWay);
	forgetProvided(workspace, inTheWay);

	const moved = [...unreadable, ...inTheWay];
	if (moved.length > 0) {
		notify(`Set aside to make room: ${someOf(moved)}\n  in ${keptPath(repository, attempt.id)}`);
	}
}

async function checkOutNewCode(project: Project, attempt: Attempt, workspace: Checkout, head: string): Promise<void> {
	await checkOut(project.repository, workspace, head);
	await updateRefs(workspace, [{ref: 'HEAD', to: head, from: anything}], 'reset: moved by git ait');
	await followGitlinks(project.repository, workspace);
	expectNoDebris(workspace);
	bringBack(project.repository, attempt.id, workspace.root, () => false);
	await setAsideExposed(project, attempt, workspace);
}

/** Makes `history` the attempt's code: first in its record, together with `alsoStore`, and then in its workspace. */
export async function replaceCode(
	project: Project,
	saved: Saved,
	history: History,
	alsoStore?: Amendment,
): Promise<Attempt> {
	const {attempt, workspace} = saved;
	requireSettled(saved);
	await keepSupersededCode(project, attempt, history.head);
	if (workspace) {
		await makeRoom(project, attempt, workspace, history.head);
		expectDebris(workspace, history.head);
	}

	const code = await codeAmendment(project, attempt, history);
	const replaced = await amendAttempt(project.store, attempt, combine(code, alsoStore));
	if (workspace) {
		await checkOutNewCode(project, attempt, workspace, history.head);
	}

	return replaced;
}
