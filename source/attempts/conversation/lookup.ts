// Finds the attempt of this clone in which an agent held a conversation.
import type {Attempt} from '../../store/attempt.js';
import {loadAttempts} from '../../store/lookup.js';
import type {Project} from '../project.js';

const pageSize = 200;

function lastActiveTime({events}: Attempt): number {
	const latest = events.findLast(({type}) => type === 'started' || type === 'conversation');
	return latest ? Date.parse(latest.time) : Number.NaN;
}

/** This clone's attempts that `isWanted` accepts, from the newest page that has any, the last active first. */
export async function findLocalAttempts(
	{store}: Project,
	isWanted: (attempt: Attempt) => boolean,
	maxPages = Number.POSITIVE_INFINITY,
): Promise<Attempt[]> {
	const ids = store.records.localIds();
	for (let page = 0; page < maxPages && ids.length > 0; page++) {
		const {attempts} = await loadAttempts(store, ids.splice(0, pageSize));
		const found = attempts.filter(attempt => isWanted(attempt));
		if (found.length > 0) {
			return found.toSorted((a, b) => lastActiveTime(b) - lastActiveTime(a));
		}
	}

	return [];
}

function canContinue({facts: {agentRun, conversations = []}, status, isLive}: Attempt, agent: string): boolean {
	// After a crash the conversation has yet to be read, and only `agentRun` tells of it.
	const hasConversation = agentRun?.agent === agent || conversations.some(held => held.agent === agent);
	return hasConversation && !isLive && status !== 'discarded';
}

function holdsConversation({facts: {agentRun, conversations = []}}: Attempt, agent: string, id: string): boolean {
	const isInUnreadRun = agentRun?.agent === agent && Object.values(agentRun.notes).includes(id);
	return isInUnreadRun || conversations.some(held => held.agent === agent && held.id === id);
}

/** The attempt that holds an agent's conversation. Without an id: its last one, in this folder if there is one here. */
export async function findConversation(
	project: Project,
	agent: string,
	id: string | undefined,
): Promise<Attempt | undefined> {
	if (id !== undefined) {
		const [holder] = await findLocalAttempts(project, attempt => holdsConversation(attempt, agent, id));
		return holder;
	}

	const found = await findLocalAttempts(project, attempt => canContinue(attempt, agent));
	return found.find(({directory = ''}) => directory === project.repository.prefix) ?? found[0];
}
