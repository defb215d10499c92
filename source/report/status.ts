import type {ProjectStatus} from '../setup/health/status.js';
import type {Attempt} from '../store/attempt.js';
import {groupBy} from '../system/lists.js';
import {agentJson, agentTable} from './agent-table.js';
import {attemptJson} from './attempt-json.js';
import {attemptTable, tableRow} from './attempt-table.js';
import type {Display} from './table.js';

const maxAttemptsShown = 10;
const labelWidth = 9;

const installedAgents = ({agents}: ProjectStatus) => agents.filter(({programs}) => programs.length > 0);

function attemptGroupsJson(status: ProjectStatus) {
	const listJson = (attempts: readonly Attempt[]) => attempts.map(attempt => attemptJson(attempt));
	const groups = Object.entries(status.attempts);
	return Object.fromEntries(groups.map(([group, attempts]) => [group, listJson(attempts)]));
}

export const statusJson = (status: ProjectStatus, isFull: boolean) => ({
	initialized: status.isSetUp,
	hooks: status.hooks,
	agents: (isFull ? status.agents : installedAgents(status)).map(agent => agentJson(agent)),
	attempts: attemptGroupsJson(status),
});

function attemptSummary(status: ProjectStatus): string {
	const {running, waiting, crashed, undecided} = status.attempts;
	const groups = {
		'waiting for you': running.filter(attempt => attempt.waiting),
		running: running.filter(attempt => !attempt.waiting),
		queued: waiting,
		crashed,
		undecided,
	};
	const counts = Object.entries(groups)
		.filter(([, attempts]) => attempts.length > 0)
		.map(([group, attempts]) => `${attempts.length} ${group}`);
	return counts.length > 0 ? counts.join(', ') : 'none open';
}

function wrapperSummary(status: ProjectStatus): string {
	const agentsByState = groupBy(installedAgents(status), ({wrapper}) => wrapper);
	const phrases = [...agentsByState].map(([state, agents]) => {
		const names = agents.map(({adapter}) => adapter.name);
		return `${state} for ${names.join(', ')}`;
	});
	return phrases.length > 0 ? phrases.join('; ') : 'no agent on PATH';
}

function overview(status: ProjectStatus, {style}: Display): string {
	const line = (label: string, text: string) => `${style('dim', label.padEnd(labelWidth))} ${text}`;
	return [
		line('Attempts', attemptSummary(status)),
		line('Hooks', status.hooks),
		line('Wrappers', wrapperSummary(status)),
	].join('\n');
}

function openAttemptsTable(status: ProjectStatus, isFull: boolean, screen: Display): string {
	const open = Object.values(status.attempts).flat();
	const shown = isFull ? open : open.slice(0, maxAttemptsShown);
	const table = attemptTable(shown.map(attempt => tableRow(attempt)), screen);
	const hiddenCount = open.length - shown.length;
	return hiddenCount > 0 ? `${table}\nand ${hiddenCount} more; git ait status --all lists them.` : table;
}

export function statusText(status: ProjectStatus, isFull: boolean, screen: Display): string {
	const sections = [
		overview(status, screen),
		openAttemptsTable(status, isFull, screen),
		isFull ? agentTable(status.agents, screen) : '',
	];
	return sections.filter(Boolean).join('\n\n');
}

function needsDoctor(status: ProjectStatus): boolean {
	const areHooksFine = ['active', 'off', 'absent'].includes(status.hooks);
	const areWrappersFine = installedAgents(status).every(({wrapper}) => wrapper === 'active' || wrapper === 'pending');
	return !areHooksFine || !areWrappersFine;
}

/** The one thing most worth doing. */
export function statusHint(status: ProjectStatus): string | undefined {
	const {running: [first], crashed, undecided} = status.attempts;
	if (first?.waiting) {
		return `git ait ${first.isAttachable ? 'attach' : 'show'} ${first.shortId}`;
	}

	const unsaved = crashed.find(({facts}) => facts.owner);
	if (unsaved) {
		return `git ait recover ${unsaved.shortId}`;
	}

	if (!status.isSetUp) {
		return 'git ait init';
	}

	if (needsDoctor(status)) {
		return 'git ait doctor';
	}

	const nextToDecide = undecided[0] ?? crashed[0];
	return nextToDecide && `git ait show ${nextToDecide.shortId}`;
}
