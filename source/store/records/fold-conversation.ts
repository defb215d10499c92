import type {AitEvent, Conversation, Usage} from './events.js';

/** What was said and done over all the runs of an attempt. Whatever no transcript told is absent. */
export type Talk = {
	/** The agent of the last run. */
	agent: string;
	model?: string;
	/** The agent's own id for its last conversation. */
	conversationId?: string;
	prompt?: string;
	prompts: string[];
	answer?: string;
	usage?: Usage;
	toolCalls?: number;
	filesRead?: string[];
	filesWritten?: string[];
	commandsRun?: string[];
};

const add = (a: number | undefined, b: number | undefined) => a === undefined || b === undefined ? a ?? b : a + b;

export const addUsage = (total: Usage | undefined, more: Usage): Usage => ({
	inputTokens: add(total?.inputTokens, more.inputTokens),
	cachedTokens: add(total?.cachedTokens, more.cachedTokens),
	outputTokens: add(total?.outputTokens, more.outputTokens),
});

type Run = {agent: string; prompt?: string; model?: string; parts: Map<string, Conversation>};

function splitRuns(first: Omit<Run, 'parts'>, events: readonly AitEvent[]): Run[] {
	const runs: Run[] = [{...first, parts: new Map()}];
	for (const event of events) {
		if (event.type === 'started' && event.data.agent !== undefined) {
			runs.push({...event.data, agent: event.data.agent, parts: new Map()});
		} else if (event.type === 'conversation') {
			// A later reading of a part replaces the earlier one, so that nothing is counted twice.
			(runs.find(run => run.parts.has(event.data.part)) ?? runs.at(-1)!).parts.set(event.data.part, event.data);
		}
	}

	return runs;
}

export function foldConversation(first: Omit<Run, 'parts'>, events: readonly AitEvent[]): Talk {
	const runs = splitRuns(first, events);
	const {agent} = runs.at(-1)!;
	const parts = runs.flatMap(run => [...run.parts.values()]);
	const union = (field: 'filesRead' | 'filesWritten' | 'commands') => parts.length > 0 ? [...new Set(parts.flatMap(part => part[field]))] : undefined;
	// The command line's prompt and model stand in where the transcript was not found.
	const prompts = runs.flatMap(run => {
		const told = [...run.parts.values()].flatMap(part => part.prompts);
		return told.length > 0 ? told : run.prompt ?? [];
	});
	const byLastAgent = runs.filter(run => run.agent === agent).flatMap<Partial<Conversation>>(run => [{model: run.model}, ...run.parts.values()]);
	let usage: Usage | undefined;
	for (const part of parts) {
		usage = part.usage ? addUsage(usage, part.usage) : usage;
	}

	return {
		agent,
		model: byLastAgent.findLast(part => part.model)?.model,
		conversationId: byLastAgent.findLast(part => part.conversation)?.conversation,
		prompt: prompts[0],
		prompts,
		answer: parts.findLast(part => part.answer)?.answer,
		usage,
		toolCalls: parts.length > 0 ? parts.reduce((total, part) => total + part.toolCalls, 0) : undefined,
		filesRead: union('filesRead'),
		filesWritten: union('filesWritten'),
		commandsRun: union('commands'),
	};
}
