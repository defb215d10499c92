// An attempt's one-line status, which a person or its agent sets.
import type {Attempt} from '../store/attempt.js';
import {amendAttempt} from '../store/records/append.js';
import {titleFrom} from './conversation/record.js';
import type {Project} from './project.js';

/** An empty text clears the comment. The attempt may be running. */
export async function commentOn(project: Project, attempt: Attempt, text: string): Promise<Attempt> {
	const comment = await titleFrom(project, text);
	return amendAttempt(project.store, attempt, {events: [{type: 'commented', data: {text: comment}}]});
}
