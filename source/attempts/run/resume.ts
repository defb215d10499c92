// Runs an attempt again, in the same workspace: the same conversation, or another agent that is told the story.
import process from 'node:process';
import {adapterOfCommand, plainAgent} from '../../agents/registry.js';
import {livePath, type Attempt} from '../../store/attempt.js';
import {readLastCommand} from '../../store/last-command.js';
import {amendAttempt} from '../../store/records/append.js';
import type {EventDraft} from '../../store/records/events.js';
import {Failure, usageFailure} from '../../system/failure.js';
import {makeDirectory} from '../../system/files/write.js';
import {thisProcess} from '../../system/process/owner.js';
import {oneLine} from '../../system/text/printable.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {saveWork} from '../capture/save-work.js';
import {findConversation} from '../conversation/lookup.js';
import {withFinishedAttempt} from '../locks.js';
import type {Project} from '../project.js';
import {ensureWorkspace} from '../recovery/rebuild.js';
import {takeBackDiscard} from '../recovery/recover.js';
import {briefRun, briefedEvents} from './hand-off.js';
import {
	chooseAdapter, describeInvocation, isWholeCommand, resolveInvocation, verifyCommand, type Invocation,
} from './invocation.js';
import type {RunOptions} from './run.js';
import {findStartingPoint} from './starting-point.js';
import {storyOf} from './story.js';
import {superviseRun, type RunResult} from './supervise.js';

const defaultPrompt = 'Continue the task from where it was left.';

const lastConversation = ({facts}: Attempt, agent: string) => facts.conversations?.findLast(conversation => conversation.agent === agent)?.id;

/** Without a prompt an agent is interactive, which takes a terminal. */
const promptFor = ({prompt}: RunOptions) => prompt ?? (process.stdin.isTTY ? undefined : defaultPrompt);

async function chooseInvocation(project: Project, attempt: Attempt, options: RunOptions): Promise<Invocation> {
	const {words} = options;
	if (isWholeCommand(words)) {
		const given = await resolveInvocation(project, options);
		return {...given, conversation: given.continues === 'last' ? lastConversation(attempt, given.adapter!.name) : given.continues?.conversation};
	}

	const name = options.adapter ?? attempt.agent;
	const adapter = await chooseAdapter(project, {adapter: name, words});
	const previous = readLastCommand(project.repository, attempt.id, adapter?.name ?? plainAgent)?.command;
	if (!adapter) {
		if (!previous) {
			throw usageFailure(`This clone did not run the command of ${attempt.shortId}, and a recorded one is never run.`, `Say what to run: git ait resume ${attempt.shortId} -- COMMAND, or --adapter AGENT`);
		}

		return {adapter, command: [...previous, ...words], prompt: options.prompt};
	}

	const prompt = promptFor(options);
	// After a hand-over, an agent's older conversation would know nothing of what came since.
	const conversation = adapter.name === attempt.agent && adapter.resume ? lastConversation(attempt, adapter.name) : undefined;
	const [program, ...arguments_] = conversation === undefined
		? adapter.start({prompt, flags: words})
		: adapter.resume!({
			conversation, prompt, flags: words, previous: previous ?? [adapter.commands[0].name],
		});
	// The agent may have been started by a path that is not on PATH.
	const isSameProgram = previous?.[0]?.endsWith(`/${program}`) === true && adapterOfCommand([adapter], previous) !== undefined;
	const command = [isSameProgram ? previous[0]! : program!, ...arguments_];
	return {
		model: adapter.readCommand(command).model, adapter, command, prompt, conversation,
	};
}

async function runAgain(project: Project, id: string, options: RunOptions, choose: (attempt: Attempt) => Promise<Invocation>): Promise<RunResult> {
	const start = await findStartingPoint(project, {});
	const {attempt, workspace, invocation, story} = await withFinishedAttempt(project, id, async found => {
		const invocation = await choose(found);
		await verifyCommand(project, invocation.command, true);
		const {attempt, workspace} = await ensureWorkspace(project, await saveWork(project, await takeBackDiscard(project, found), 'edits'));
		const errand = {intent: attempt.facts.isUntitled ? {title: ''} : attempt.intent, prompt: [attempt.prompt, options.prompt].join('\n')};
		const brief = options.noContext ? undefined : await briefRun(project, {...errand, adapter: invocation.adapter, attemptId: id});
		const isToldStory = invocation.conversation === undefined && !options.noContext;
		const started: EventDraft = {type: 'started', data: await describeInvocation(project, invocation)};
		makeDirectory(livePath(project.repository, id));
		return {
			workspace,
			invocation,
			story: [isToldStory && storyOf(attempt), options.feedback, brief?.text].filter(Boolean).join('\n'),
			attempt: await amendAttempt(project.store, attempt, {events: [started, ...briefedEvents(brief)], facts: {owner: thisProcess()}}),
		};
	});
	options.onStart?.(attempt, {start, isResumed: true});
	return superviseRun(project, attempt, {
		...options, invocation, story, start, isResumed: true, furnish: async () => ({workspace, setupFailure: undefined}),
	});
}

export const resumeAttempt = async (project: Project, id: string, options: RunOptions) =>
	runAgain(project, id, options, async attempt => chooseInvocation(project, attempt, options));

/**
Runs a typed `claude --continue` or the like in the attempt that holds the conversation. In a new worktree the agent
would silently start afresh. Resolves with nothing for a conversation from elsewhere that is named by its id.
*/
export async function continueConversation(project: Project, invocation: Invocation, options: RunOptions): Promise<RunResult | undefined> {
	const {adapter, continues, command} = invocation;
	const found = await findConversation(project, adapter!.name, continues === 'last' ? undefined : continues!.conversation);
	if (!found && continues === 'last') {
		throw new Failure(`No attempt here holds a conversation of ${adapter!.name} to continue.`, {
			hint: `To continue one from before git ait, in your own checkout: AIT_DISABLE=1 ${oneLine(quoteCommand(command))}`,
		});
	}

	return found && runAgain(project, found.id, options, async attempt =>
		({...invocation, conversation: continues === 'last' ? lastConversation(attempt, adapter!.name) : continues!.conversation}));
}
