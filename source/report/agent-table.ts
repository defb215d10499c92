import type {AgentState} from '../setup/health/agents.js';
import type {Style} from './style.js';
import {table} from './table.js';

const commandName = ({name, subcommand}: {name: string; subcommand?: string}) =>
	subcommand === undefined ? name : `${name} ${subcommand}`;

export const agentJson = ({adapter, programs, wrapper}: AgentState) => ({
	name: adapter.name,
	commands: adapter.commands.map(command => commandName(command)),
	installed: programs.length > 0,
	path: programs[0]?.file ?? null,
	wrapper,
	verified: adapter.isVerified,
});

const isInstalled = ({programs}: AgentState) => programs.length > 0;

export const agentTable = (agents: readonly AgentState[], screen: {columns: number; style: Style}) => table(agents, [
	{title: 'AGENT', text: ({adapter}) => adapter.name},
	{
		title: 'WRAPPER',
		text: agent => isInstalled(agent) ? agent.wrapper : '',
		colour: ({wrapper}) => wrapper === 'active' ? 'green' : 'yellow',
	},
	{title: 'TESTED', text: ({adapter}) => adapter.isVerified ? 'yes' : 'no'},
	{
		title: 'PROGRAM',
		text: ({adapter, programs}) => programs[0]?.file ?? `${adapter.commands[0].name} is not on PATH`,
		colour: agent => isInstalled(agent) ? undefined : 'dim',
	},
], screen);
