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
import {pickAction} from '../values.js';

async function survey(project: Project | undefined, name: string | undefined, output: Output): Promise<AgentState[]> {
	const {adapters, settingsFault} = project ? await knownAdapters(project) : {adapters: builtInAdapters, settingsFault: undefined};
	if (settingsFault !== undefined) {
		output.note(`Custom agents are left out. ${settingsFault}`);
	}

	const wanted = name === undefined ? undefined : requireAdapter(adapters, name);
	const agents = await surveyAgents(project?.repository, adapters);
	return agents.filter(({adapter}) => !wanted || adapter === wanted);
}

const actions: Record<string, (name: string | undefined, output: Output) => Promise<number>> = {
	async list(name, output) {
		const agents = await survey(await openProjectIfAny(output.note), name, output);
		output.result(agents.map(agent => agentJson(agent)), () => agentTable(agents, output));
		return 0;
	},

	async doctor(name, output) {
		const project = await openProject(output.note);
		const [agents, isSetUp] = await Promise.all([survey(project, name, output), isInitialised(project.repository)]);
		const findings = agents.map(agent => checkAgent(project, agent, isSetUp));
		output.result(agents.map((agent, index) => ({...agentJson(agent), ...findingJson(findings[index]!)})), () => findingLines(findings, output.style).join('\n'));
		return name !== undefined && agents[0]?.programs.length === 0 ? 1 : 0;
	},

	async setup(name, output) {
		const project = await openProject(output.note);
		const wrappers = name === undefined ? await wrapAgents(project) : await wrapAgent(project, name);
		const unchanged = wrappers.names.length > 0 ? 'Already wrapped; nothing changed.' : 'No agent is on PATH; git ait adapter list names them.';
		output.result({changed: wrappers.written.length + wrappers.removed.length > 0, wrappers}, () => wrapperLines(project.repository, wrappers).join('\n') || unchanged);
		if (output.format === 'text') {
			output.note(`Next: ${nextStep(wrappers.names, activationOf(project.repository, wrappers.names))}`);
		}

		return 0;
	},
};

export default defineCommand({
	summary: 'List the agents that git ait knows, check them, or wrap them',
	usage: 'list|doctor|setup [AGENT]',
	description: 'list shows where each is installed, and whether its adapter was tested against the real program. doctor says whether typing its name makes an attempt, and exits 1 if the one named is not installed. setup writes its wrappers and no hooks.',
	flags: {},
	operands: {least: 0, most: 2},
	examples: ['git ait adapter list', 'git ait adapter doctor claude-code', 'git ait adapter setup codex'],
	async run({operands: [action = 'list', name], output}) {
		return pickAction('adapter', actions, action)(name, output);
	},
});
