// What `git ait status` shows: how this clone is set up, and the attempts that are not decided yet.
import {warnOfUnreadable, type Project} from '../../attempts/project.js';
import {holdsWork, isDecided, type Attempt} from '../../store/attempt.js';
import {loadOutlines} from '../../store/lookup.js';
import {knownAdapters} from '../wrappers/agent-programs.js';
import {surveyAgents, type AgentState} from './agents.js';
import {isInitialised, readHooksState, type HooksState} from './hooks.js';

export type ProjectStatus = {
	isSetUp: boolean;
	hooks: HooksState['kind'];
	agents: AgentState[];
	attempts: Record<'running' | 'waiting' | 'crashed' | 'undecided', Attempt[]>;
};

function groupOf({status}: Attempt): keyof ProjectStatus['attempts'] {
	if (status === 'running' || status === 'crashed') {
		return status;
	}

	return status === 'queued' || status === 'blocked' ? 'waiting' : 'undecided';
}

/** An attempt that has ended and changed nothing leaves nothing to decide. */
function isOpen(attempt: Attempt): boolean {
	return !isDecided(attempt) && (holdsWork(attempt) || groupOf(attempt) !== 'undecided');
}

function groupAttempts(attempts: readonly Attempt[]): ProjectStatus['attempts'] {
	const groups: ProjectStatus['attempts'] = {
		running: [], waiting: [], crashed: [], undecided: [],
	};
	for (const attempt of attempts.toSorted((a, b) => Number(!a.waiting) - Number(!b.waiting))) {
		groups[groupOf(attempt)].push(attempt);
	}

	return groups;
}

/** Of the attempts, it has only those that this clone has worked on: a colleague's are theirs to decide. */
export async function readProjectStatus(project: Project): Promise<ProjectStatus> {
	const {repository, store, notify} = project;
	const [{attempts, unreadable}, {adapters, settingsFault}, hooks, isSetUp] = await Promise.all([
		loadOutlines(store, store.records.localIds(), attempt => isOpen(attempt)),
		knownAdapters(project),
		readHooksState(repository),
		isInitialised(repository),
	]);
	warnOfUnreadable(project, unreadable);
	if (settingsFault !== undefined) {
		notify(`No attempt can start. ${settingsFault}`);
	}

	return {
		isSetUp,
		hooks: hooks.kind,
		agents: await surveyAgents(repository, adapters),
		attempts: groupAttempts(attempts),
	};
}
