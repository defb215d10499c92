// What each hook does once hooks/block.sh has found that there is something to do.
import {setTimeout} from 'node:timers/promises';
import {captureCommitsHere} from '../../attempts/capture/progress.js';
import {beginningOf, isTurnedOff} from '../../attempts/in-place/switch.js';
import {recordUnwrappedCommit} from '../../attempts/in-place/unwrapped.js';
import {readConversations} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {operationInProgress} from '../../git/commands/status.js';
import {openStore} from '../../store/store.js';
import {readMarker} from '../../workspace/markers.js';
import {linkArrived, linkNewCommit, linkRewritten} from './links.js';

/** Given the hook's own arguments. Its input, if it has any, is on stdin. */
type HookHandler = (project: Project, arguments_: readonly string[]) => Promise<void>;

const rebaseEndTimeoutMs = 30_000;
const pollIntervalMs = 50;

/** Git calls post-rewrite before it clears a rebase away, and nothing is captured during a rebase. */
async function captureAfterRebase(project: Project): Promise<void> {
	const deadline = Date.now() + rebaseEndTimeoutMs;
	while (operationInProgress(project.repository) === 'rebase' && Date.now() < deadline) {
		await setTimeout(pollIntervalMs);
	}

	await captureCommitsHere(project);
}

const isInWorkspace = ({repository}: Project) => Boolean(readMarker(repository, 'attempt'));

const afterCommit: HookHandler = async project => {
	if (isInWorkspace(project)) {
		await captureCommitsHere(project);
		return;
	}

	if (beginningOf(project.repository) === undefined && !isTurnedOff(project.repository)) {
		await recordUnwrappedCommit(project);
	}

	await linkNewCommit(await openStore(project.repository));
};

const afterMergeOrPatch: HookHandler = async (project, arguments_) =>
	isInWorkspace(project) ? captureCommitsHere(project) : linkArrived(project.store, arguments_);

const afterRewrite: HookHandler = async (project, arguments_) =>
	isInWorkspace(project) ? captureAfterRebase(project) : linkRewritten(project.store, arguments_);

const beforePush: HookHandler = async (project, arguments_) => {
	const {shareOnPush} = await import('../../sharing/on-push.js');
	await shareOnPush(project, arguments_);
};

export const hookWork = new Map<string, HookHandler>([
	['agent-stop', readConversations],
	['post-applypatch', afterMergeOrPatch],
	['post-commit', afterCommit],
	['post-merge', afterMergeOrPatch],
	['post-rewrite', afterRewrite],
	['pre-push', beforePush],
]);
