import type {Conversation, Usage} from './event-data.js';
import type {AitEvent} from './events.js';

/** What was said and done over all the runs of an attempt. Whatever no transcript told is absent. */
export type ConversationState = {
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
	/** The tools that the agent was not allowed to use in its last run. */
	refusedTools: string[];
	filesRead?: string[];
	filesWritten?: string[];
	commandsRun?: string[];
};

/** The sum is unknown only if both counts are. */
function addCounts(a: number | undefined, b: number | undefined): number | undefined {
	return a === undefined && b === undefined ? undefined : (a ?? 0) + (b ?? 0);
}

export const addUsage = (total: Usage | undefined, more: Usage): Usage => ({
	inputTokens: addCounts(total?.inputTokens, more.inputTokens),
	cachedTokens: addCounts(total?.cachedTokens, more.cachedTokens),
	outputTokens: addCounts(total?.outputTokens, more.outputTokens),
	costUsd: addCounts(total?.costUsd, more.costUsd),
});

/** What the command line of a run said. */
type RunStart = {agent: string; prompt?: string; model?: string};

export type Run = RunStart & {
	/** What its transcripts said, by the name of each part. */
	parts: Map<string, Conversation>;
};

export function splitRuns(firstRun: RunStart, events: readonly AitEvent[]): {runs: Run[]; lastRun: Run} {
	let lastRun: Run = {...firstRun, parts: new Map()};
	const runs = [lastRun];
	for (const event of events) {
		if (event.type === 'started' && event.data.agent !== undefined) {
			lastRun = {...event.data, agent: event.data.agent, parts: new Map()};
			runs.push(lastRun);
		} else if (event.type === 'conversation') {
			// A later reading of a part replaces the earlier one, so that nothing is counted twice.
			const run = runs.find(({parts}) => parts.has(event.data.part)) ?? lastRun;
			run.parts.set(event.data.part, event.data);
		}
	}

	return {runs, lastRun};
}

/** The turns of a conversation in place are shared one by one, and not always in order. */
export const partsOf = ({parts}: Run) =>
	[...parts.values()].toSorted((a, b) => (a.firstTurn ?? 0) - (b.firstTurn ?? 0));

/** The command line's prompt stands in where the transcript was not found. */
function promptsOf(run: Run): string[] {
	const {prompt} = run;
	const fromTranscript = partsOf(run).flatMap(part => part.prompts);
	return fromTranscript.length > 0 || prompt === undefined ? fromTranscript : [prompt];
}

function totalUsage(parts: readonly Conversation[]): Usage | undefined {
	let total: Usage | undefined;
	for (const {usage} of parts) {
		if (usage) {
			total = addUsage(total, usage);
		}
	}

	return total;
}

function unionOf(parts: readonly Conversation[], field: 'filesRead' | 'filesWritten' | 'commands') {
	return parts.length > 0 ? [...new Set(parts.flatMap(part => part[field]))] : undefined;
}

export function foldConversation(firstRun: RunStart, events: readonly AitEvent[]): ConversationState {
	const {runs, lastRun} = splitRuns(firstRun, events);
	const parts = runs.flatMap(run => partsOf(run));
	const prompts = runs.flatMap(run => promptsOf(run));
	// The command line's model comes before a run's parts, so it counts only where no transcript names one.
	const partsOfLastAgent = runs
		.filter(run => run.agent === lastRun.agent)
		.flatMap<Partial<Conversation>>(run => [{model: run.model}, ...run.parts.values()]);
	return {
		agent: lastRun.agent,
		model: partsOfLastAgent.findLast(part => part.model)?.model,
		conversationId: partsOfLastAgent.findLast(part => part.conversation)?.conversation,
		prompt: prompts[0],
		prompts,
		answer: parts.findLast(part => part.answer)?.answer,
		usage: totalUsage(parts),
		toolCalls: parts.length > 0 ? parts.reduce((total, part) => total + part.toolCalls, 0) : undefined,
		refusedTools: [...new Set(partsOf(lastRun).flatMap(part => part.refusedTools ?? []))],
		filesRead: unionOf(parts, 'filesRead'),
		filesWritten: unionOf(parts, 'filesWritten'),
		commandsRun: unionOf(parts, 'commands'),
	};
}
