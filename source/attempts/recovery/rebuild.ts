import {anything} from '../../git/commands/refs.js';
import type {Checkout} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {amendAttempt} from '../../store/records/append.js';
import {refName} from '../../store/refs/names.js';
import {keepSupersededCode} from '../capture/checkpoints.js';
import {setAsideExposed} from '../capture/exposed-files.js';
import type {Saved} from '../capture/save-work.js';
import {requireCode} from '../diff-range.js';
import type {Project} from '../project.js';
import {locationFor} from '../run/location.js';
import {prepareWorkspace, workspaceFact} from '../run/prepare-workspace.js';
import {findLocalFiles} from '../local-files.js';
import {withSession} from '../run/session.js';

type AttemptWithWorkspace = {attempt: Attempt; workspace: Checkout};

/** The workspace of an attempt whose work was just saved, built again if it is gone. */
export async function ensureWorkspace(project: Project, saved: Saved): Promise<AttemptWithWorkspace> {
	const {repository, store, notify} = project;
	if (saved.workspace) {
		return {attempt: saved.attempt, workspace: saved.workspace};
	}

	await requireCode(project, saved.attempt);
	const {id, shortId, base, head = base, facts} = saved.attempt;
	// The code ref is about to move to `head`. Any other code that it holds becomes a checkpoint first.
	await keepSupersededCode(project, saved.attempt, head);

	// The path is recorded before the folder is made, so that a kill leaves no folder that no record names.
	const root = await locationFor(project, shortId);
	const foundations = [...new Set([...facts.foundations ?? [], base])];
	const attempt = await amendAttempt(store, saved.attempt, {
		facts: {workspace: workspaceFact(repository, root), code: {base, head}, foundations},
		refs: [{ref: refName('code', id), to: head, from: anything}],
	});

	notify(`Rebuilding the workspace of ${shortId}`);
	const localFiles = await findLocalFiles(project);
	const {workspace, setupFailure} = await withSession(project, attempt, root, async session =>
		prepareWorkspace(project, attempt, session, {localFiles}));
	await setAsideExposed(project, attempt, workspace);
	// A failed setup is only reported: a person can still work here, and may have come to mend just that.
	if (setupFailure) {
		notify(setupFailure.message);
	}

	return {attempt, workspace};
}
