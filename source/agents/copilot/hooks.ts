import type {Moment, OwnFileHooks} from '../hooks.js';
import {copilotHome} from './transcript.js';

const events: Record<string, Moment> = {
	userPromptSubmitted: 'prompt',
	preToolUse: 'before',
	postToolUse: 'after',
	postToolUseFailure: 'after',
	agentStop: 'stop',
};

export const hooks: OwnFileHooks = {
	home: copilotHome,
	file: 'hooks/git-ait.json',
	formatContext: additionalContext => JSON.stringify({additionalContext}),
	write(commandFor) {
		const lists = Object.entries(events)
			.map(([event, moment]) => [event, [{type: 'command', bash: commandFor(moment), timeoutSec: 10}]] as const);
		return `${JSON.stringify({version: 1, hooks: Object.fromEntries(lists)}, undefined, 2)}\n`;
	},
};
