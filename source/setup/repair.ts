import type {Project} from '../attempts/project.js';
import {Failure} from '../system/failure.js';
import {isInitialised} from './health/hooks.js';
import {initialize, wrapAgents, type WrappersOutcome} from './init.js';
import {refreshScript, shellState} from './shell/install.js';
import {shells, type Shell} from './shell/scripts.js';
import {findAgentPrograms, knownAdapters, requireAdapter} from './wrappers/agent-programs.js';

export type Repaired = {hooks: string[]; wrappers: WrappersOutcome; shells: Shell[]};

/** Wraps the agent that the user named, which must be known and installed. */
export async function wrapAgent(project: Project, name: string): Promise<WrappersOutcome> {
	const {adapters} = await knownAdapters(project);
	const adapter = requireAdapter(adapters, name);
	if (findAgentPrograms([adapter]).every(({file}) => file === undefined)) {
		throw new Failure(`${adapter.commands[0].name} is not on PATH, or is a name that cannot be wrapped.`, {
			hint: 'Nothing was changed.',
		});
	}

	return wrapAgents(project, adapter.name);
}

/** Puts back what `init` and `shell install` made. It sets up nothing that the user has not. */
export async function repair(project: Project, agent: string | undefined): Promise<Repaired> {
	if (!await isInitialised(project.repository)) {
		throw new Failure('This clone is not set up, so there is nothing to repair; run git ait init.');
	}

	if (agent !== undefined) {
		return {hooks: [], wrappers: await wrapAgent(project, agent), shells: []};
	}

	const {hooks, wrappers} = await initialize(project, {canShare: false});
	const staleShells = shells.filter(shell => shellState(shell) === 'stale');
	for (const shell of staleShells) {
		refreshScript(shell);
	}

	const changedHooks = hooks.kind === 'installed' ? hooks.changes.map(({name}) => name) : [];
	return {hooks: changedHooks, wrappers, shells: staleShells};
}
