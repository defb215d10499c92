// What a check leaves behind is not the agent's work. It is kept as a checkpoint, and taken out of the workspace.
import {treeOf} from '../git/history.js';
import {switchTrees, resetIndex} from '../git/index-file.js';
import {updateRefs, anything} from '../git/refs.js';
import type {Checkout} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {remove} from '../system/files.js';
import {writeMarker, readMarker, markerPath} from '../workspace/markers.js';
import {withSnapshot} from '../workspace/snapshot.js';
import {saveCheckpoint} from './checkpointing.js';
import type {Project} from './project.js';

/** Notes that whatever differs from the attempt's head from now on is debris, so that even a kill cannot make it part of the attempt. */
export function expectDebris(workspace: Checkout, head: string): void {
	writeMarker(workspace, 'checking', head);
}

/** Resolves with whether there was any. */
export async function clearDebris(project: Project, attempt: Attempt, workspace: Checkout): Promise<boolean> {
	const head = readMarker(workspace, 'checking');
	if (!head || head !== attempt.facts.code?.head) {
		remove(markerPath(workspace, 'checking'));
		return false;
	}

	const {workspace: {maxFileSize}} = await project.settings();
	return withSnapshot(workspace, {maxFileSize, isFinal: true}, async (snapshot, place) => {
		const hasDebris = snapshot.head !== head || snapshot.tree !== await treeOf(workspace, head);
		if (hasDebris) {
			await saveCheckpoint(project, attempt, workspace, {reason: 'left by checks', snapshot});
			await switchTrees(place, snapshot.tree, head);
			await updateRefs(workspace, [{ref: 'HEAD', to: head, from: anything}], 'reset: moved by git ait');
			await resetIndex(workspace);
		}

		remove(markerPath(workspace, 'checking'));
		return hasDebris;
	});
}
