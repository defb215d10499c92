import type {Attempt} from '../../store/attempt.js';
import {loadAttempts} from '../../store/lookup.js';
import type {Project} from '../project.js';

const pageSize = 200;

const lastActive = ({events}: Attempt) => Date.parse(events.findLast(event => event.type === 'started' || event.type === 'conversation')?.time ?? '');

/** This clone's attempts that `isWanted` accepts, from the newest page that has any, the last active first. */
export async function findLocalAttempts(project: Project, isWanted: (attempt: Attempt) => boolean, maxPages = Number.POSITIVE_INFINITY): Promise<Attempt[]> {
	const {store} = project;
	const ids = store.records.localIds();
	for (let page = 0; page < maxPages && ids.length > 0; page++) {
		const {attempts} = await loadAttempts(store, ids.splice(0, pageSize));
		const found = attempts.filter(attempt => isWanted(attempt));
		if (found.length > 0) {
			return found.toSorted((a, b) => lastActive(b) - lastActive(a));
		}
	}

	return [];
}

/** The attempt that holds an agent's conversation. Without an id: its last one, in this folder if there is one here. */
export async function findConversation(project: Project, agent: string, id: string | undefined): Promise<Attempt | undefined> {
	const found = await findLocalAttempts(project, ({facts, status, isLive}) => id === undefined
		// After a crash, the conversation has yet to be read.
		? !isLive && status !== 'discarded' && (facts.agentRun?.agent === agent || facts.conversations?.some(held => held.agent === agent) === true)
		: facts.conversations?.some(held => held.agent === agent && held.id === id) === true || (facts.agentRun?.agent === agent && Object.values(facts.agentRun.notes).includes(id)));
	return found.find(({directory = ''}) => id === undefined && directory === project.repository.prefix) ?? found[0];
}
