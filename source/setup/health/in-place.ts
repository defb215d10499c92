// What `doctor` says of conversations in place, and of our hooks in the agents.
import {knownProblems} from '../../attempts/in-place/discover.js';
import {beginningOf, isTurnedOff} from '../../attempts/in-place/switch.js';
import type {Repository} from '../../git/repository.js';
import {exists} from '../../system/files/read.js';
import {
	installAgentHooks, surveyAgentHooks, wantsAgentHooks, type AgentHooksState,
} from '../agent-hooks/install.js';
import {fine, type Finding} from './finding.js';

function checkAgentHooks(repository: Repository, {agent, file, state, remark}: AgentHooksState): Finding {
	const warning = {
		check: 'agent hooks',
		level: 'warning' as const,
		cost: `What the shell commands of ${agent} write has no owner.`,
	};
	if (state === 'unusable') {
		return {
			...warning,
			summary: `${agent}: ${file} cannot be used: ${remark}`,
			remedy: ['Mend that file, then: git ait repair'],
		};
	}

	if (state === 'missing') {
		const fix = async () => installAgentHooks(repository);
		return {
			...warning, summary: `${agent}: missing or out of date in ${file}`, remedy: ['git ait repair'], fix,
		};
	}

	return remark === undefined
		? fine('agent hooks', `${agent}: in ${file}`)
		: {...warning, summary: `${agent}: installed, but it does not run them yet`, remedy: [remark]};
}

export async function checkInPlace(repository: Repository, isSetUp: boolean): Promise<Finding[]> {
	if (isTurnedOff(repository)) {
		return [{check: 'in place', level: 'note', summary: 'off, since ait.inPlace is false'}];
	}

	if (beginningOf(repository) === undefined) {
		const summary = 'conversations in this checkout are not recorded until git ait init is run again';
		return isSetUp ? [{check: 'in place', level: 'note', summary}] : [];
	}

	const unread = knownProblems(repository).filter(({file}) => exists(file)).map(({file, reason}): Finding => ({
		check: 'transcripts',
		level: 'warning',
		summary: `${file} could not be read: ${reason}`,
		cost: 'That conversation is not recorded. The others are not affected.',
	}));
	const states = wantsAgentHooks(repository) ? await surveyAgentHooks() : [];
	return [
		fine('in place', 'conversations in this checkout are recorded'),
		...unread,
		...states.map(state => checkAgentHooks(repository, state)),
	];
}
