// Stray changes are changes in a workspace that are not the agent's work: what a check leaves behind, and the old
// files that a killed rebase or rewind had yet to replace. They are kept as a checkpoint, and then taken out.
import {treeOf} from '../../git/commands/revision-range.js';
import {switchTrees, resetIndex} from '../../git/commands/checkout.js';
import {updateRefs, anything} from '../../git/commands/refs.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {remove} from '../../system/files/write.js';
import {writeMarker, readMarker, markerPath} from '../../workspace/markers.js';
import {withSnapshot} from '../../workspace/snapshot.js';
import {followGitlinks} from '../../workspace/submodules.js';
import {saveCheckpoint} from '../capture/checkpoints.js';
import type {Project} from '../project.js';

/**
Notes on disk that, once `head` is the attempt's, whatever differs from it is a stray change.
Call it before the files change: even a kill then cannot make those changes part of the attempt.
*/
export function expectDebris(workspace: Checkout, head: string): void {
	writeMarker(workspace, 'settling', head);
}

export function expectNoDebris(workspace: Checkout): void {
	remove(markerPath(workspace, 'settling'));
}

/** Puts the workspace back to the attempt's head, if stray changes were expected. Resolves with whether it had any. */
export async function clearDebris(
	project: Project,
	attempt: Attempt,
	workspace: Checkout,
	reason: string,
): Promise<boolean> {
	const head = readMarker(workspace, 'settling');
	if (!head || head !== attempt.facts.code?.head) {
		expectNoDebris(workspace);
		return false;
	}

	const {workspace: {maxFileSize}} = await project.settings();
	return withSnapshot(workspace, {maxFileSize, isFinal: true}, async (snapshot, place) => {
		const hasStrayChanges = snapshot.head !== head || snapshot.tree !== await treeOf(workspace, head);
		if (hasStrayChanges) {
			// The checkpoint comes before any file is replaced, in case somebody's own edits are among them.
			await saveCheckpoint(project, attempt, workspace, {reason, snapshot});
			await switchTrees(place, snapshot.tree, head);
			await updateRefs(workspace, [{ref: 'HEAD', to: head, from: anything}], 'reset: moved by git ait');
			await resetIndex(workspace);
			await followGitlinks(project.repository, workspace);
		}

		// The marker goes last, so that the next command starts over if this one is killed.
		expectNoDebris(workspace);
		return hasStrayChanges;
	});
}
