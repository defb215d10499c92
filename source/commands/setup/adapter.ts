import type {Adapter} from '../../agents/adapter.js';
import {builtInAdapters} from '../../agents/registry.js';
import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {agentJson, agentTable} from '../../report/agent-table.js';
import {findingJson, findingLines} from '../../report/findings.js';
import type {Output} from '../../report/output.js';
import {nextStep, wrapperLines} from '../../report/wrappers.js';
import {checkAgent, surveyAgents, type AgentState} from '../../setup/health/agents.js';
import {openProjectIfAny} from '../../setup/health/doctor.js';
import {isInitialised} from '../../setup/health/hooks.js';
import {wrapAgents} from '../../setup/init.js';
import {wrapAgent} from '../../setup/repair.js';
import {activationOf} from '../../setup/shell/activation.js';
import {knownAdapters, requireAdapter} from '../../setup/wrappers/agent-programs.js';
import {defineCommand} from '../command.js';
import {pickAction} from '../pick-action.js';

/** Outside a repository, only the built-in ones. */
async function loadAdapters(project: Project | undefined, output: Output): Promise<readonly Adapter[]> {
	if (!project) {
		return builtInAdapters;
	}

	const {adapters, settingsFault} = await knownAdapters(project);
	if (settingsFault !== undefined) {
		output.note(`Custom agents are left out. ${settingsFault}`);
	}

	return adapters;
}

/** Of the agent that is named, or of all. */
async function readAgentStates(
	project: Project | undefined,
	name: string | undefined,
	output: Output,
): Promise<AgentState[]> {
	const adapters = await loadAdapters(project, output);
	const wanted = name === undefined ? undefined : requireAdapter(adapters, name);
	const agents = await surveyAgents(project?.repository, adapters);
	return agents.filter(({adapter}) => !wanted || adapter === wanted);
}

async function list(name: string | undefined, output: Output): Promise<number> {
	const agents = await readAgentStates(await openProjectIfAny(output.note), name, output);
	output.result(agents.map(agent => agentJson(agent)), () => agentTable(agents, output));
	return 0;
}

async function doctor(name: string | undefined, output: Output): Promise<number> {
	const project = await openProject(output.note);
	const [agents, isSetUp] = await Promise.all([
		readAgentStates(project, name, output),
		isInitialised(project.repository),
	]);
	const checked = agents.map(agent => ({agent, finding: checkAgent(project, agent, isSetUp)}));
	const json = checked.map(({agent, finding}) => ({...agentJson(agent), ...findingJson(finding)}));
	output.result(json, () => findingLines(checked.map(({finding}) => finding), output.style).join('\n'));
	const isNamedButMissing = name !== undefined && agents[0]?.programs.length === 0;
	return isNamedButMissing ? 1 : 0;
}

async function setup(name: string | undefined, output: Output): Promise<number> {
	const project = await openProject(output.note);
	const wrappers = name === undefined ? await wrapAgents(project) : await wrapAgent(project, name);
	const changed = wrappers.written.length + wrappers.removed.length > 0;
	const ifUnchanged = wrappers.names.length > 0
		? 'Already wrapped; nothing changed.'
		: 'No agent is on PATH; git ait adapter list names them.';
	output.result({changed, wrappers}, () => wrapperLines(project.repository, wrappers).join('\n') || ifUnchanged);
	if (output.format === 'text') {
		output.note(`Next: ${nextStep(wrappers.names, activationOf(project.repository, wrappers.names))}`);
	}

	return 0;
}

export default defineCommand({
	summary: 'List the agents that git ait knows, check them, or wrap them',
	usage: 'list|doctor|setup [AGENT]',
	description: `
		list shows where each is installed, and whether its adapter was tested against the real program. doctor says
		whether typing its name makes an attempt, and exits 1 if the one named is not installed. setup writes its
		wrappers and no hooks.
	`,
	flags: {},
	operands: {least: 0, most: 2},
	examples: ['git ait adapter list', 'git ait adapter doctor claude-code', 'git ait adapter setup codex'],
	async run({operands: [action = 'list', name], output}) {
		return pickAction('adapter', {list, doctor, setup}, action)(name, output);
	},
});
