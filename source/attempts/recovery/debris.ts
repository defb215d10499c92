// What a check leaves behind is not the agent's work, nor are the old files that a killed rebase or rewind had yet to
// replace. Such debris is kept as a checkpoint, and taken out of the workspace.
import {treeOf} from '../../git/commands/history.js';
import {switchTrees, resetIndex} from '../../git/commands/index-file.js';
import {updateRefs, anything} from '../../git/commands/refs.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {remove} from '../../system/files/write.js';
import {writeMarker, readMarker, markerPath} from '../../workspace/markers.js';
import {withSnapshot} from '../../workspace/snapshot.js';
import {followGitlinks} from '../../workspace/submodules.js';
import {saveCheckpoint} from '../capture/checkpoints.js';
import type {Project} from '../project.js';

/** Notes that, once `head` is the attempt's, whatever differs from it is debris. Even a kill then cannot make that part of the attempt. */
export function expectDebris(workspace: Checkout, head: string): void {
	writeMarker(workspace, 'settling', head);
}

export function expectNoDebris(workspace: Checkout): void {
	remove(markerPath(workspace, 'settling'));
}

/** Resolves with whether there was any. */
export async function clearDebris(project: Project, attempt: Attempt, workspace: Checkout, reason: string): Promise<boolean> {
	const head = readMarker(workspace, 'settling');
	if (!head || head !== attempt.facts.code?.head) {
		expectNoDebris(workspace);
		return false;
	}

	const {workspace: {maxFileSize}} = await project.settings();
	return withSnapshot(workspace, {maxFileSize, isFinal: true}, async (snapshot, place) => {
		const hasDebris = snapshot.head !== head || snapshot.tree !== await treeOf(workspace, head);
		if (hasDebris) {
			await saveCheckpoint(project, attempt, workspace, {reason, snapshot});
			await switchTrees(place, snapshot.tree, head);
			await updateRefs(workspace, [{ref: 'HEAD', to: head, from: anything}], 'reset: moved by git ait');
			await resetIndex(workspace);
			await followGitlinks(project.repository, workspace);
		}

		expectNoDebris(workspace);
		return hasDebris;
	});
}
