import type {Attempt} from '../store/attempt.js';
import {loadNewest} from '../store/lookup.js';
import {warnOfUnreadable, type Project} from './project.js';

/** The newest attempts, and how many older ones there are. */
export async function listAttempts(project: Project, limit: number): Promise<{attempts: Attempt[]; older: number}> {
	const {attempts, unreadable} = await loadNewest(project.store, limit);
	warnOfUnreadable(project, unreadable);
	return {attempts, older: project.store.records.size - attempts.length - unreadable.length};
}
