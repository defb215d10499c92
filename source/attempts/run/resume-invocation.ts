// Chooses the command with which an attempt is resumed.
import process from 'node:process';
import type {Adapter} from '../../agents/adapter.js';
import {adapterOfCommand, plainAgent} from '../../agents/registry.js';
import type {Attempt} from '../../store/attempt.js';
import {readLastCommand} from '../../store/last-command.js';
import {usageFailure} from '../../system/failure.js';
import {defaultResumePrompt} from '../capture/title.js';
import type {Project} from '../project.js';
import {
	agentOf, chooseAdapter, isWholeCommand, namedConversation, resolveInvocation, type Asked, type Invocation,
} from './invocation.js';

function lastConversation({facts}: Attempt, agent: string): string | undefined {
	return facts.conversations?.findLast(conversation => conversation.agent === agent)?.id;
}

/** Adds to a command that the user typed in full the conversation that it continues in this attempt, if any. */
export function withConversation(attempt: Attempt, typed: Invocation): Invocation {
	const continuesLast = typed.continues === 'last';
	const conversation = continuesLast ? lastConversation(attempt, agentOf(typed)) : namedConversation(typed);
	return {...typed, conversation};
}

function repeatPlainCommand({shortId}: Attempt, {words, prompt}: Asked, previous: string[] | undefined): Invocation {
	if (!previous) {
		throw usageFailure(
			`This clone did not run the command of ${shortId}, and a recorded one is never run.`,
			`Say what to run: git ait resume ${shortId} -- COMMAND, or --adapter AGENT`,
		);
	}

	return {adapter: undefined, command: [...previous, ...words], prompt};
}

/** The agent may have been started by a path that is not on PATH. If so, it is started by that path again. */
function withPreviousProgram(adapter: Adapter, command: string[], previous: readonly string[] = []): string[] {
	const [program, ...arguments_] = command;
	const [previousProgram] = previous;
	if (previousProgram?.endsWith(`/${program}`) && adapterOfCommand([adapter], previous)) {
		return [previousProgram, ...arguments_];
	}

	return command;
}

function resumeAgent(attempt: Attempt, adapter: Adapter, asked: Asked, previous: string[] | undefined): Invocation {
	// Without a prompt an agent is interactive, which takes a terminal.
	const prompt = asked.prompt ?? (process.stdin.isTTY ? undefined : defaultResumePrompt);
	const request = {prompt, flags: asked.words};
	// After a hand-over, an agent's older conversation would know nothing of what came since.
	const canContinue = adapter.name === attempt.agent && adapter.resume !== undefined;
	const conversation = canContinue ? lastConversation(attempt, adapter.name) : undefined;
	const agentCommand = adapter.resume && conversation !== undefined
		? adapter.resume({...request, conversation, previous: previous ?? [adapter.commands[0].name]})
		: adapter.start(request);
	const command = withPreviousProgram(adapter, agentCommand, previous);
	return {
		model: adapter.readCommand(command).model,
		adapter,
		command,
		prompt,
		conversation,
	};
}

/** The command that was typed; or else the agent that was named, or the attempt's own agent or last command. */
export async function chooseResumeInvocation(project: Project, attempt: Attempt, asked: Asked): Promise<Invocation> {
	if (isWholeCommand(asked.words)) {
		return withConversation(attempt, await resolveInvocation(project, asked));
	}

	const adapter = await chooseAdapter(project, {adapter: asked.adapter ?? attempt.agent, words: asked.words});
	const previous = readLastCommand(project.repository, attempt.id, adapter?.name ?? plainAgent)?.command;
	return adapter ? resumeAgent(attempt, adapter, asked, previous) : repeatPlainCommand(attempt, asked, previous);
}
