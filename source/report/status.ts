import type {ProjectStatus} from '../setup/health/status.js';
import {agentJson, agentTable} from './agent-table.js';
import {attemptJson} from './attempt-json.js';
import {attemptTable, tableRow} from './attempt-table.js';
import type {Style} from './style.js';

const mostRows = 10;

const installedOf = ({agents}: ProjectStatus) => agents.filter(({programs}) => programs.length > 0);

export const statusJson = (status: ProjectStatus, isFull: boolean) => ({
	initialized: status.isSetUp,
	hooks: status.hooks,
	agents: (isFull ? status.agents : installedOf(status)).map(agent => agentJson(agent)),
	attempts: Object.fromEntries(Object.entries(status.attempts).map(([group, attempts]) => [group, attempts.map(attempt => attemptJson(attempt))])),
});

function wrapperSummary(status: ProjectStatus): string {
	const installed = installedOf(status);
	const states = [...new Set(installed.map(({wrapper}) => wrapper))];
	return states.map(state => `${state} for ${installed.filter(({wrapper}) => wrapper === state).map(({adapter}) => adapter.name).join(', ')}`).join('; ') || 'no agent on PATH';
}

export function statusText(status: ProjectStatus, isFull: boolean, screen: {columns: number; style: Style}): string {
	const groups = Object.entries(status.attempts).filter(([, attempts]) => attempts.length > 0);
	const open = groups.flatMap(([, attempts]) => attempts);
	const shown = isFull ? open : open.slice(0, mostRows);
	const line = (label: string, text: string) => `${screen.style('dim', label.padEnd(9))} ${text}`;
	return [
		[
			line('Attempts', groups.map(([group, attempts]) => `${attempts.length} ${group}`).join(', ') || 'none open'),
			line('Hooks', status.hooks),
			line('Wrappers', wrapperSummary(status)),
		].join('\n'),
		attemptTable(shown.map(attempt => tableRow(attempt)), screen) + (shown.length < open.length ? `\nand ${open.length - shown.length} more; git ait status --all lists them.` : ''),
		isFull ? agentTable(status.agents, screen) : '',
	].filter(Boolean).join('\n\n');
}

/** The one thing most worth doing. */
export function statusHint(status: ProjectStatus): string | undefined {
	const unsaved = status.attempts.crashed.find(({facts}) => facts.owner);
	const [undecided] = [...status.attempts.undecided, ...status.attempts.crashed];
	if (unsaved) {
		return `git ait recover ${unsaved.shortId}`;
	}

	if (!status.isSetUp) {
		return 'git ait init';
	}

	if (!['active', 'off', 'absent'].includes(status.hooks) || installedOf(status).some(({wrapper}) => wrapper !== 'active' && wrapper !== 'pending')) {
		return 'git ait doctor';
	}

	return undecided && `git ait show ${undecided.shortId}`;
}
