// Runs an attempt again, in the same workspace. Its agent continues the conversation, or another agent takes over and
// is told of the work so far.
import type {Attempt} from '../../store/attempt.js';
import {livePath} from '../../store/live.js';
import {amendAttempt} from '../../store/records/append.js';
import type {EventDraft} from '../../store/records/event-data.js';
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
import {promptWithComments} from '../review/line-comments.js';
import {catchUpWithBranch, returnIfUnchanged} from './catch-up-with-branch.js';
import {briefedEvents, briefRun} from './hand-off.js';
import {
	agentOf, describeInvocation, namedConversation, verifyCommand, type Invocation,
} from './invocation.js';
import type {RunOptions, RunPlan} from './plan.js';
import {chooseResumeInvocation, withConversation} from './resume-invocation.js';
import {surveyCheckout} from './starting-point.js';
import {superviseRun, type RunResult} from './supervise.js';
import {describeTakenBack, describeWorkSoFar} from './work-so-far.js';

export type ResumeOptions = RunOptions & {
	/** The open comments on its lines go into the prompt. */
	sendsComments?: boolean;
};

/** Makes the attempt ready for more work: not discarded, its latest edits saved, and its workspace on disk. */
async function reopen(project: Project, attempt: Attempt) {
	const undiscarded = await takeBackDiscard(project, attempt);
	const saved = await saveWork(project, undiscarded, 'edits');
	return ensureWorkspace(project, attempt.status === 'applied' ? await catchUpWithBranch(project, saved) : saved);
}

/** What the agent is told besides its prompt. */
async function gatherContext(project: Project, attempt: Attempt, options: RunOptions, invocation: Invocation) {
	const {rewound} = attempt.facts;
	const news = [rewound && describeTakenBack(attempt, rewound.turns), options.feedback].filter(Boolean).join('\n');
	if (options.noContext) {
		return {brief: undefined, context: news};
	}

	const brief = await briefRun(project, {
		intent: attempt.facts.isUntitled ? {title: ''} : attempt.intent,
		prompt: [attempt.prompt, options.prompt].join('\n'),
		adapter: invocation.adapter,
		attemptId: attempt.id,
	});
	// An agent that continues its own conversation knows what has happened.
	const workSoFar = invocation.conversation === undefined ? describeWorkSoFar(attempt) : undefined;
	return {brief, context: [workSoFar, news, brief.text].filter(Boolean).join('\n')};
}

async function recordStart(project: Project, attempt: Attempt, invocation: Invocation, events: readonly EventDraft[]) {
	const data = await describeInvocation(project, invocation);
	makeDirectory(livePath(project.repository, attempt.id));
	return amendAttempt(project.store, attempt, {
		events: [{type: 'started', data}, ...events],
		facts: {owner: thisProcess(), rewound: undefined},
	});
}

/** Runs an attempt again. `typed` is the command to run, if the caller has resolved it from the options already. */
export async function resumeAttempt(
	project: Project,
	id: string,
	{sendsComments, ...given}: ResumeOptions,
	typed?: Invocation,
): Promise<RunResult> {
	const start = await surveyCheckout(project);
	const started = await withFinishedAttempt(project, id, async found => {
		const comments = sendsComments ? await promptWithComments(project, found, given.prompt) : undefined;
		const options = {...given, prompt: comments?.prompt ?? given.prompt};
		const invocation = typed
			? withConversation(found, typed)
			: await chooseResumeInvocation(project, found, options);
		if (comments && invocation.prompt !== comments.prompt) {
			throw usageFailure('--comments cannot go with a command that has a prompt of its own; use --prompt.');
		}

		await verifyCommand(project, invocation.command, true);
		const {attempt, workspace} = await reopen(project, found);
		const {brief, context} = await gatherContext(project, attempt, options, invocation);
		const plan: RunPlan = {
			options,
			invocation,
			start,
			isResumed: true,
			workspace: {kind: 'existing', checkout: workspace},
			context,
		};
		const events = [...briefedEvents(brief), ...(comments ? [comments.sent] : [])];
		return {plan, before: found, attempt: await recordStart(project, attempt, invocation, events)};
	});
	const {before, attempt, plan} = started;
	const result = await superviseRun(project, attempt, plan);
	const hasCaughtUp = before.status === 'applied' && attempt.base !== before.base;
	return hasCaughtUp ? {...result, attempt: await returnIfUnchanged(project, before, result.attempt)} : result;
}

/**
Runs a typed `claude --continue` or the like in the attempt that holds the conversation. In a new worktree the agent
would silently start afresh. Resolves with nothing for a conversation from elsewhere that is named by its id.
*/
export async function continueConversation(
	project: Project,
	invocation: Invocation,
	options: RunOptions,
): Promise<RunResult | undefined> {
	const agent = agentOf(invocation);
	const found = await findConversation(project, agent, namedConversation(invocation));
	if (found) {
		return resumeAttempt(project, found.id, options, invocation);
	}

	if (invocation.continues === 'last') {
		const command = oneLine(quoteCommand(invocation.command));
		throw new Failure(`No attempt here holds a conversation of ${agent} to continue.`, {
			hint: `To continue one from before git ait, in your own checkout: AIT_DISABLE=1 ${command}`,
		});
	}

	return undefined;
}
