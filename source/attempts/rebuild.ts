import {anything} from '../git/refs.js';
import type {Checkout} from '../git/repository.js';
import {amendAttempt} from '../store/append.js';
import type {Attempt} from '../store/attempt.js';
import {refName} from '../store/ref-names.js';
import {chooseLocation} from '../workspace/create.js';
import {keepSupersededCode} from './checkpointing.js';
import {requireCode} from './diff-range.js';
import {setAsideExposed} from './exposed-files.js';
import {findLocalFiles, furnishWorkspace, workspaceFact} from './furnish.js';
import type {Project} from './project.js';
import type {Saved} from './salvage.js';
import {withSession} from './session.js';

/** The workspace of an attempt whose work was just saved, built again if it is gone. */
export async function ensureWorkspace(project: Project, saved: Saved): Promise<{attempt: Attempt; workspace: Checkout}> {
	const {repository, store, notify} = project;
	if (saved.workspace) {
		return {attempt: saved.attempt, workspace: saved.workspace};
	}

	await requireCode(project, saved.attempt);
	const {id, shortId, base, head = base, facts} = saved.attempt;
	await keepSupersededCode(project, saved.attempt, head);
	const root = chooseLocation(repository, await project.settings(), shortId);
	const attempt = await amendAttempt(store, saved.attempt, {
		facts: {workspace: workspaceFact(repository, root), code: {base, head}, foundations: [...new Set([...facts.foundations ?? [], base])]},
		refs: [{ref: refName('code', id), to: head, from: anything}],
	});
	notify(`Rebuilding the workspace of ${shortId}`);
	const localFiles = await findLocalFiles(project);
	const {workspace, setupFailure} = await withSession(project, attempt, root, async session => furnishWorkspace(project, attempt, session, {localFiles}));
	await setAsideExposed(project, attempt, workspace);
	// A person can still work here, and may have come to mend just that.
	if (setupFailure) {
		notify(setupFailure.message);
	}

	return {attempt, workspace};
}
