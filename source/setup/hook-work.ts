// What each hook does once hooks/block.sh has found that there is something to do.
import {setTimeout} from 'node:timers/promises';
import {captureCommitsHere} from '../attempts/progress.js';
import type {Project} from '../attempts/project.js';
import {recordUnwrappedCommit} from '../attempts/unwrapped.js';
import {operationInProgress} from '../git/status.js';
import {readMarker} from '../workspace/markers.js';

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

/** Outside a workspace, the hook calls only when an agent's marker is in the environment. */
async function afterCommit(project: Project): Promise<void> {
	await (readMarker(project.repository, 'attempt') ? captureCommitsHere : recordUnwrappedCommit)(project);
}

export const hookWork = new Map<string, HookWork>([
	['post-applypatch', captureCommitsHere],
	['post-commit', afterCommit],
	['post-merge', captureCommitsHere],
	['post-rewrite', captureAfterRebase],
]);
