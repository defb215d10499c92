// Who does a task: an agent with its flags, or a command.
import shellQuote from 'shell-quote';
import type {Project} from '../attempts/project.js';
import {
	resolveInvocation, verifyCommand, agentOf, type Asked, type Invocation,
} from '../attempts/run/invocation.js';
import {usageFailure} from '../system/failure.js';
import {oneLine} from '../system/text/printable.js';

export type Runner = Pick<Asked, 'adapter' | 'words'>;

/** `codex`, or with the agent's own flags, `codex -s workspace-write`. Quotes group words, and nothing is expanded. */
export function parseRunner(text: string): Runner {
	const parsed = shellQuote.parse(text, name => `$${name}`).map(word => typeof word === 'string' ? word : ('pattern' in word ? word.pattern : undefined));
	const [adapter, ...words] = parsed.filter(word => word !== undefined);
	if (!adapter || parsed.includes(undefined)) {
		throw usageFailure(`An agent is a name and its flags, as in "codex -s workspace-write", not "${oneLine(text)}".`);
	}

	return {adapter, words};
}

/** From `--agent` and what follows `--`, which is a command or more flags for the agent. */
export function runnerOf(agent: string | undefined, rest: readonly string[]): Runner | undefined {
	const named = agent === undefined ? undefined : parseRunner(agent);
	return named ?? rest.length > 0 ? {adapter: named?.adapter, words: [...named?.words ?? [], ...rest]} : undefined;
}

/** Fails for an agent that is unknown or not installed, before anything has started. */
export async function verifyRunner(project: Project, runner: Runner, prompt: string | undefined): Promise<Invocation> {
	const invocation = await resolveInvocation(project, {...runner, prompt});
	await verifyCommand(project, invocation.command, false);
	if (invocation.continues !== undefined || (invocation.adapter && invocation.prompt === undefined)) {
		throw usageFailure(`Nobody types to ${agentOf(invocation)} here, so it needs a prompt and a new conversation.`);
	}

	return invocation;
}
