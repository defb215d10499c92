// Whether each agent is installed and wrapped, and whether typing its name reaches the wrapper.
import path from 'node:path';
import type {Adapter} from '../../agents/adapter.js';
import type {Project} from '../../attempts/project.js';
import type {Repository} from '../../git/repository.js';
import {exists} from '../../system/files/read.js';
import {wrapAgents} from '../init.js';
import {activationOf, type Activation} from '../shell/activation.js';
import {shellState} from '../shell/install.js';
import {hasShellKey} from '../shell/key.js';
import {shells} from '../shell/scripts.js';
import {findAgentPrograms, type AgentProgram} from '../wrappers/agent-programs.js';
import {
	planWrappers, programNames, shimFolders, type WrapperPlan,
} from '../wrappers/wrappers.js';
import {fine, type Finding} from './finding.js';

type WrapperState = Activation | 'stale' | 'absent';

type InstalledProgram = {name: string; file: string};

export type AgentState = {
	adapter: Adapter;
	/** Those of its programs that are on PATH. */
	programs: InstalledProgram[];
	wrapper: WrapperState;
};

function installedProgramsOf(adapter: Adapter, all: readonly AgentProgram[]): InstalledProgram[] {
	return all
		.filter(({routes}) => routes.some(route => route.adapter === adapter))
		.flatMap(({name, file}) => file === undefined ? [] : [{name, file}]);
}

function wrapperStateOf(repository: Repository, plan: WrapperPlan, names: string[]): WrapperState {
	const files = names.flatMap(name => shimFolders(repository).map(folder => path.join(folder, name)));
	const hasWrapper = files.some(file => exists(file) && !plan.blocked.includes(file));
	if (!hasWrapper) {
		return 'absent';
	}

	const needsWriting = plan.writes.some(({file}) => names.includes(path.basename(file)));
	return needsWriting ? 'stale' : activationOf(repository, names);
}

/** Outside a repository, no agent has a wrapper. */
export async function surveyAgents(
	repository: Repository | undefined,
	adapters: readonly Adapter[],
): Promise<AgentState[]> {
	const allPrograms = findAgentPrograms(adapters);
	const agents = adapters.map(adapter => ({adapter, programs: installedProgramsOf(adapter, allPrograms)}));
	if (!repository) {
		return agents.map(agent => ({...agent, wrapper: 'absent'}));
	}

	const plan = await planWrappers(repository, allPrograms);
	return agents.map(agent => ({
		...agent,
		wrapper: wrapperStateOf(repository, plan, agent.programs.map(({name}) => name)),
	}));
}

/** Wrappers of a custom agent that has left the settings, or lost its approval. */
export async function checkObsolete(project: Project, adapters: readonly Adapter[]): Promise<Finding[]> {
	const {obsolete} = await planWrappers(project.repository, findAgentPrograms(adapters));
	return programNames(obsolete).map(name => ({
		check: name,
		level: 'fault',
		summary: 'wrapped, but no agent in the approved settings has this name',
		cost: `Typing ${name} here fails.`,
		remedy: ['git ait trust, if the settings still describe it. Otherwise: git ait repair'],
		fix: async () => wrapAgents(project),
	}));
}

function shellRemedy(): string {
	const installed = shells.filter(shell => shellState(shell) !== 'absent');
	return installed.length > 0
		? `Open a new ${installed.join(' or ')} terminal. For another shell: git ait shell install`
		: 'git ait shell install';
}

function checkInactive(project: Project, agent: string, cost: string): Finding {
	const finding = {check: agent, level: 'warning', cost} as const;
	if (!hasShellKey(project.repository)) {
		return {
			...finding,
			summary: 'wrapped, but your shell has no proof that you ran init here',
			remedy: ['git ait repair'],
			fix: async () => wrapAgents(project, agent),
		};
	}

	return {...finding, summary: 'wrapped, but the wrapper is not first on PATH', remedy: [shellRemedy()]};
}

function howToWrap(project: Project, agent: string, isSetUp: boolean): Pick<Finding, 'remedy' | 'fix'> {
	return isSetUp
		? {remedy: [`git ait repair ${agent}`], fix: async () => wrapAgents(project, agent)}
		: {remedy: ['git ait init']};
}

export function checkAgent(project: Project, {adapter, programs, wrapper}: AgentState, isSetUp: boolean): Finding {
	const agent = adapter.name;
	const [firstProgram] = programs;
	if (!firstProgram) {
		return {
			check: agent,
			level: 'note',
			summary: `${adapter.commands[0].name} is not on PATH`,
			cost: 'There is nothing to wrap or run.',
			remedy: [`Install it, then: git ait adapter setup ${agent}`],
		};
	}

	const names = programs.map(({name}) => name).join(', ');
	const costIfUnwrapped = `Typing ${firstProgram.name} runs it in your checkout, and not as an attempt.`;
	switch (wrapper) {
		case 'active': {
			return fine(agent, `wrapped and active: ${names}`);
		}

		case 'pending': {
			// AIT_SHELL, the sign that a shell has our hook, is inherited, so it may come from a parent shell.
			return {
				check: agent,
				level: 'note',
				summary: `wrapped, and active from the next prompt: ${names}`,
				remedy: ['If this line stays, this shell lacks the hook: git ait shell install --shell SHELL'],
			};
		}

		case 'inactive': {
			return checkInactive(project, agent, costIfUnwrapped);
		}

		case 'absent': {
			return {
				check: agent,
				level: 'warning',
				summary: 'installed, but not wrapped',
				cost: costIfUnwrapped,
				...howToWrap(project, agent, isSetUp),
			};
		}

		case 'stale': {
			return {
				check: agent,
				level: 'warning',
				summary: 'a wrapper is stale or missing',
				cost: 'A run may go unrecorded, or another call become an attempt.',
				...howToWrap(project, agent, isSetUp),
			};
		}
	}
}
