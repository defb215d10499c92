import type {Project} from '../../attempts/project.js';
import {promptWithComments} from '../../attempts/review/line-comments.js';
import type {Attempt} from '../../store/attempt.js';
import {amendAttempt} from '../../store/records/append.js';
import {Failure} from '../../system/failure.js';
import {sendTo} from './tmux.js';

/** Types the open comments to an agent that runs in the background and waits for its next prompt. */
export async function sendComments(project: Project, attempt: Attempt, opening?: string): Promise<Attempt> {
	const {shortId, waiting} = attempt;
	// At a permission prompt, the Enter after them would say yes.
	if (waiting !== 'prompt') {
		throw new Failure(`${shortId} is still running, and in the middle of a turn.`, {
			hint: `Its comments stay open. To wait for the turn to end: git ait wait ${shortId} --idle`,
		});
	}

	const {prompt, sent} = await promptWithComments(project, attempt, opening);
	await sendTo(project.repository, attempt, prompt, true);
	return amendAttempt(project.store, attempt, {events: [sent]});
}
