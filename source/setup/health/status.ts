import {warnOfUnreadable, type Project} from '../../attempts/project.js';
import {isDecided, type Attempt} from '../../store/attempt.js';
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

/** Of the attempts, only those that this clone has worked on: a colleague's are theirs to decide. */
export async function readProjectStatus(project: Project): Promise<ProjectStatus> {
	const {repository, store, notify} = project;
	const open = loadOutlines(store, store.records.localIds(), attempt => !isDecided(attempt));
	const [loaded, {adapters, settingsFault}, hooks, isSetUp] = await Promise.all([open, knownAdapters(project), readHooksState(repository), isInitialised(repository)]);
	warnOfUnreadable(project, loaded.unreadable);
	if (settingsFault !== undefined) {
		notify(`No attempt can start. ${settingsFault}`);
	}

	const attempts: ProjectStatus['attempts'] = {
		running: [], waiting: [], crashed: [], undecided: [],
	};
	for (const attempt of loaded.attempts) {
		attempts[groupOf(attempt)].push(attempt);
	}

	return {
		isSetUp, hooks: hooks.kind, agents: await surveyAgents(repository, adapters), attempts,
	};
}
