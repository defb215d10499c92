// Runs a command as an attempt. A run passes through these files, in this order:
//
//   invocation.ts          which agent and which command
//   starting-point.ts      which commit to start from, and whether with uncommitted-edits.ts
//   creation.ts            the intent, and the first event of the record
//   first-run.ts           plans a first run (resume.ts plans a later one), with a brief from hand-off.ts
//   supervise.ts           carries out the plan:
//     prepare-workspace.ts   builds the workspace
//     launch-command.ts      runs the command, while activity.ts tells when it waits for a person
//     finish.ts              records the conversation, runs checks.ts, and saves the work
//
// plan.ts has the types that they hand on. session.ts and stopping.ts serve whatever runs in a workspace, which
// includes the shell of `git ait open` in open.ts.
import {requireFreeName} from '../../store/find.js';
import {newId} from '../../store/ids.js';
import {combine, createAttempt} from '../../store/records/append.js';
import type {Creation, PullRequest} from '../../store/records/event-data.js';
import {usageFailure} from '../../system/failure.js';
import {findLocalFiles} from '../local-files.js';
import type {Project} from '../project.js';
import {creationOf, intentOf, type NamedIntent} from './creation.js';
import {planFirstRun} from './first-run.js';
import {
	describeInvocation, resolveInvocation, verifyCommand, type Invocation,
} from './invocation.js';
import type {RunOptions} from './plan.js';
import {findStartingPoint, type StartingPoint, type StartRequest} from './starting-point.js';
import {superviseRun, type RunResult} from './supervise.js';

export type RunRequest = RunOptions & StartRequest & Pick<Creation, 'scope' | 'issue' | 'name'> & {
	/** A title, an intent's id, or an intent that was chosen already. */
	intent?: string | NamedIntent;
	/** In place of `base` and `dirty`, for attempts that share one. */
	start?: StartingPoint;
	/** The pull request that it starts from, and to which it may be pushed. */
	pullRequest?: PullRequest;
	isFromFork?: boolean;
};

/** Runs a command as a new attempt; or, if it continues a conversation that an attempt holds, in that attempt. */
export async function runAttempt(project: Project, request: RunRequest): Promise<RunResult> {
	const invocation = await resolveInvocation(project, request);
	await verifyCommand(project, invocation.command, request.base !== undefined);
	if (request.name !== undefined) {
		await requireFreeName(project.store, request.name);
	}

	if (invocation.continues && request.name !== undefined) {
		throw usageFailure('--name is for a new attempt, and this command continues a conversation.');
	}

	if (invocation.continues) {
		const {continueConversation} = await import('./resume.js');
		const continued = await continueConversation(project, invocation, request);
		if (continued) {
			return continued;
		}
	}

	return runNewAttempt(project, request, invocation);
}

async function runNewAttempt(project: Project, request: RunRequest, invocation: Invocation): Promise<RunResult> {
	const [start, localFiles] = await Promise.all([
		request.start ?? findStartingPoint(project, request),
		findLocalFiles(project),
		project.store.redactor.prepare(),
	]);
	const {intent, intentToRecall, isUntitled} = await intentOf(project, request.intent, invocation);
	const id = newId();
	const created = creationOf(project, id, {
		intent,
		name: request.name,
		...await describeInvocation(project, invocation),
		base: start.base,
		dirty: start.isDirty || undefined,
		scope: request.scope,
		issue: request.issue,
	});
	const {plan, started} = await planFirstRun(project, request, {
		id,
		invocation,
		start,
		localFiles,
		task: {intent: intentToRecall, prompt: invocation.prompt},
	});
	const {pullRequest, isFromFork} = request;
	const attempt = await createAttempt(project.store, id, combine(created, started, {
		events: pullRequest ? [{type: 'proposed', data: pullRequest}] : [],
		facts: {isUntitled, isFromFork},
	}));
	return superviseRun(project, attempt, plan);
}
