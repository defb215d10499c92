// Keeps screenshots as evidence of the code that they show.
import path from 'node:path';
import {treeOf} from '../../git/commands/revision-range.js';
import {writeCommit} from '../../git/objects/batch.js';
import type {Attempt} from '../../store/attempt.js';
import {keepEvidence, maxEvidenceBytes, reviseEvidence} from '../../store/refs/evidence.js';
import {readBytes} from '../../system/files/read.js';
import {intactWorkspace} from '../../workspace/locate.js';
import {takeSnapshot} from '../../workspace/snapshot.js';
import {saveWork} from '../capture/save-work.js';
import {withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';

/** The files of a running attempt are in no commit yet, so they are known by their tree. */
async function presentCode(project: Project, attempt: Attempt): Promise<{head: string; tree?: string}> {
	const workspace = attempt.isLive ? intactWorkspace(project.repository, attempt) : undefined;
	if (!workspace) {
		const saved = await withFinishedAttempt(project, attempt.id, async found => saveWork(project, found, 'edits'));
		return {head: saved.attempt.head ?? saved.attempt.base};
	}

	const {workspace: {maxFileSize}} = await project.settings();
	const {tree, head = attempt.base} = await takeSnapshot(workspace, {maxFileSize, isFinal: true});
	const message = 'The code of a screenshot';
	return {tree, head: await writeCommit(project.repository, {tree, parents: [head], message})};
}

export async function keepScreenshots(project: Project, attempt: Attempt, files: readonly string[]): Promise<void> {
	const code = await presentCode(project, attempt);
	const items = files.flatMap(file => {
		const content = readBytes(file);
		if (content && content.length > maxEvidenceBytes) {
			project.notify(`${file} is too large to keep as evidence.`);
			return [];
		}

		return content
			? [{
				...code, kind: 'screenshot', name: path.basename(file), content,
			}]
			: [];
	});
	await keepEvidence(project.store, attempt.id, items);
}

/** At the end of a run: a picture that was taken of the files as they are now is a picture of the attempt's head. */
export async function tieScreenshots({repository, store}: Project, attempt: Attempt): Promise<Attempt> {
	const {id, base, head = base} = attempt;
	const headTree = await treeOf(repository, head);
	return reviseEvidence(store, id, evidence =>
		evidence.map(({tree, ...item}) => tree === headTree ? {...item, head} : item));
}
