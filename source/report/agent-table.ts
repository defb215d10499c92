import type {AgentState} from '../setup/health/agents.js';
import type {Style} from './style.js';
import {table} from './table.js';

export const agentJson = ({adapter, programs, wrapper}: AgentState) => ({
	name: adapter.name,
	commands: adapter.commands.map(({name, subcommand}) => subcommand === undefined ? name : `${name} ${subcommand}`),
	installed: programs.length > 0,
	path: programs[0]?.file ?? null,
	wrapper,
	verified: adapter.isVerified,
});

export const agentTable = (agents: readonly AgentState[], screen: {columns: number; style: Style}) => table(agents, [
	{title: 'AGENT', text: ({adapter}) => adapter.name},
	{title: 'WRAPPER', text: ({programs, wrapper}) => programs.length > 0 ? wrapper : '', colour: ({wrapper}) => wrapper === 'active' ? 'green' : 'yellow'},
	{title: 'TESTED', text: ({adapter}) => adapter.isVerified ? 'yes' : 'no'},
	{title: 'PROGRAM', text: ({adapter, programs}) => programs[0]?.file ?? `${adapter.commands[0].name} is not on PATH`, colour: ({programs}) => programs.length > 0 ? undefined : 'dim'},
], screen);
