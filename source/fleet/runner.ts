// Who does a task: an agent with its flags, or a command.
import shellQuote from 'shell-quote';
import type {Project} from '../attempts/project.js';
import {
	resolveInvocation, verifyCommand, agentOf, type Asked, type Invocation,
} from '../attempts/run/invocation.js';
import {usageFailure} from '../system/failure.js';
import {oneLine} from '../system/text/printable.js';

export type Runner = Pick<Asked, 'adapter' | 'words'>;

/** A glob counts as the text that was written. An operator or a comment is no word. */
function wordOf(entry: shellQuote.ParseEntry): string | undefined {
	if (typeof entry === 'string') {
		return entry;
	}

	return 'pattern' in entry ? entry.pattern : undefined;
}

/** `codex`, or with the agent's own flags, `codex -s workspace-write`. Quotes group words, and nothing is expanded. */
export function parseRunner(text: string): Runner {
	const leaveUnexpanded = (variable: string) => `$${variable}`;
	const parsed = shellQuote.parse(text, leaveUnexpanded).map(entry => wordOf(entry));
	const [adapter, ...words] = parsed.filter(word => word !== undefined);
	if (!adapter || parsed.includes(undefined)) {
		const rule = 'An agent is a name and its flags, as in "codex -s workspace-write"';
		throw usageFailure(`${rule}, not "${oneLine(text)}".`);
	}

	return {adapter, words};
}

/** From `--agent` and what follows `--`, which is more flags for the agent or, without an agent, a command. */
export function runnerOf(agent: string | undefined, rest: readonly string[]): Runner | undefined {
	if (agent === undefined) {
		return rest.length > 0 ? {adapter: undefined, words: [...rest]} : undefined;
	}

	const {adapter, words} = parseRunner(agent);
	return {adapter, words: [...words, ...rest]};
}

/** Fails for an agent that is unknown, is not installed or would wait for a person, before anything has started. */
export async function verifyRunner(project: Project, runner: Runner, prompt: string | undefined): Promise<Invocation> {
	const invocation = await resolveInvocation(project, {...runner, prompt});
	await verifyCommand(project, invocation.command, false);
	const isAgentWithoutPrompt = invocation.adapter !== undefined && invocation.prompt === undefined;
	if (invocation.continues !== undefined || isAgentWithoutPrompt) {
		const agent = agentOf(invocation);
		throw usageFailure(`Nobody types to ${agent} here, so it needs a prompt and a new conversation.`);
	}

	return invocation;
}
