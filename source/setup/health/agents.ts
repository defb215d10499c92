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
import {findAgentPrograms} from '../wrappers/agent-programs.js';
import {checkoutShims, planWrappers, privateShims} from '../wrappers/wrappers.js';
import {fine, type Finding} from './finding.js';

export type WrapperState = Activation | 'stale' | 'absent';

export type AgentState = {
	adapter: Adapter;
	/** Its names that are on PATH. */
	programs: Array<{name: string; file: string}>;
	wrapper: WrapperState;
};

export async function surveyAgents(repository: Repository | undefined, adapters: readonly Adapter[]): Promise<AgentState[]> {
	const all = findAgentPrograms(adapters);
	const plan = repository && await planWrappers(repository, all);
	function wrapperOf(names: string[]): WrapperState {
		const files = repository ? names.flatMap(name => [path.join(privateShims(repository), name), path.join(checkoutShims(repository), name)]) : [];
		if (!repository || !plan || files.every(file => !exists(file) || plan.blocked.includes(file))) {
			return 'absent';
		}

		return plan.writes.some(({file}) => names.includes(path.basename(file))) ? 'stale' : activationOf(repository, names);
	}

	return adapters.map(adapter => {
		const programs = all.flatMap(({name, file, routes}) => file !== undefined && routes.some(route => route.adapter === adapter) ? [{name, file}] : []);
		return {adapter, programs, wrapper: wrapperOf(programs.map(({name}) => name))};
	});
}

/** Wrappers of a custom agent that has left the settings, or lost its approval. */
export async function checkObsolete(project: Project, adapters: readonly Adapter[]): Promise<Finding[]> {
	const {obsolete} = await planWrappers(project.repository, findAgentPrograms(adapters));
	const names = [...new Set(obsolete.map(file => path.basename(file)))];
	return names.map(name => ({
		check: name,
		level: 'fault',
		summary: 'wrapped, but no agent in the approved settings has this name',
		cost: `Typing ${name} here fails.`,
		remedy: ['git ait trust, if the settings still describe it. Otherwise: git ait repair'],
		fix: async () => wrapAgents(project),
	}));
}

function checkInactive(project: Project, {adapter}: AgentState, cost: string): Finding {
	const finding = {check: adapter.name, level: 'warning', cost} as const;
	if (!hasShellKey(project.repository)) {
		return {
			...finding, summary: 'wrapped, but your shell has no proof that you ran init here', remedy: ['git ait repair'], fix: async () => wrapAgents(project, adapter.name),
		};
	}

	const installed = shells.filter(shell => shellState(shell) !== 'absent');
	const remedy = installed.length > 0 ? `Open a new ${installed.join(' or ')} terminal. For another shell: git ait shell install` : 'git ait shell install';
	return {...finding, summary: 'wrapped, but the wrapper is not first on PATH', remedy: [remedy]};
}

export function checkAgent(project: Project, state: AgentState, isSetUp: boolean): Finding {
	const {adapter: {name: check, commands}, programs, wrapper} = state;
	const names = programs.map(({name}) => name).join(', ');
	const cost = `Typing ${programs[0]?.name} runs it in your checkout, and not as an attempt.`;
	const mending = isSetUp ? {remedy: [`git ait repair ${check}`], fix: async () => wrapAgents(project, check)} : {remedy: ['git ait init']};
	if (programs.length === 0) {
		return {
			check, level: 'note', summary: `${commands[0].name} is not on PATH`, cost: 'There is nothing to wrap or run.', remedy: [`Install it, then: git ait adapter setup ${check}`],
		};
	}

	switch (wrapper) {
		case 'active': {
			return fine(check, `wrapped and active: ${names}`);
		}

		case 'pending': {
			// The sign of our hook is inherited, so it may be a parent shell's.
			return {
				check, level: 'note', summary: `wrapped, and active from the next prompt: ${names}`, remedy: ['If this line stays, this shell lacks the hook: git ait shell install --shell SHELL'],
			};
		}

		case 'inactive': {
			return checkInactive(project, state, cost);
		}

		case 'absent': {
			return {
				check, level: 'warning', summary: 'installed, but not wrapped', cost, ...mending,
			};
		}

		case 'stale': {
			return {
				check, level: 'warning', summary: 'a wrapper is stale or missing', cost: 'A run may go unrecorded, or another call become an attempt.', ...mending,
			};
		}
	}
}
