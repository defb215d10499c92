// What each hook does once hooks/block.sh has found that there is something to do.
import {setTimeout} from 'node:timers/promises';
import {captureCommitsHere} from '../../attempts/capture/progress.js';
import {recordUnwrappedCommit} from '../../attempts/in-place/unwrapped.js';
import type {Project} from '../../attempts/project.js';
import {operationInProgress} from '../../git/commands/status.js';
import {openStore} from '../../store/store.js';
import {readMarker} from '../../workspace/markers.js';
import {linkArrived, linkNewCommit, linkRewritten} from './links.js';

/** Given the hook's own arguments. Its input, if it has any, is on stdin. */
type HookWork = (project: Project, arguments_: readonly string[]) => Promise<void>;

const patience = 30_000;

/** Git calls post-rewrite before it clears a rebase away, and nothing is captured during one. */
async function captureAfterRebase(project: Project): Promise<void> {
	const deadline = Date.now() + patience;
	while (operationInProgress(project.repository) === 'rebase' && Date.now() < deadline) {
		await setTimeout(50);
	}

	await captureCommitsHere(project);
}

async function afterOwnCommit(project: Project): Promise<void> {
	await recordUnwrappedCommit(project);
	await linkNewCommit(await openStore(project.repository));
}

async function beforePush(project: Project, arguments_: readonly string[]): Promise<void> {
	const {shareOnPush} = await import('../../sharing/on-push.js');
	await shareOnPush(project, arguments_);
}

const byPlace = (inWorkspace: HookWork, elsewhere: HookWork): HookWork => async (project, arguments_) =>
	(readMarker(project.repository, 'attempt') ? inWorkspace : elsewhere)(project, arguments_);

const afterArrival = byPlace(captureCommitsHere, async ({store}, arguments_) => linkArrived(store, arguments_));

export const hookWork = new Map<string, HookWork>([
	['post-applypatch', afterArrival],
	['post-commit', byPlace(captureCommitsHere, afterOwnCommit)],
	['post-merge', afterArrival],
	['post-rewrite', byPlace(captureAfterRebase, async ({store}, arguments_) => linkRewritten(store, arguments_))],
	['pre-push', beforePush],
]);
