// Plans the run of an attempt that has no workspace yet: a new one, or a queued task.
import type {Attempt} from '../../store/attempt.js';
import {livePath} from '../../store/live.js';
import type {Amendment} from '../../store/records/append.js';
import {shortId} from '../../store/refs/names.js';
import {makeDirectory} from '../../system/files/write.js';
import {thisProcess} from '../../system/process/owner.js';
import type {Project} from '../project.js';
import {briefedEvents, briefRun, type BriefRequest} from './hand-off.js';
import {namedConversation, type Invocation} from './invocation.js';
import {locationFor} from './location.js';
import {findNamedFiles} from './named-files.js';
import type {RunOptions, RunPlan} from './plan.js';
import {workspaceFact} from './prepare-workspace.js';
import type {StartingPoint} from './starting-point.js';
import {superviseRun, type RunResult} from './supervise.js';

type FirstRun = {
	id: string;
	invocation: Invocation;
	start: StartingPoint;
	/** What to search earlier work for. */
	task: Pick<BriefRequest, 'intent' | 'prompt'>;
	localFiles: readonly string[];
};

/** The caller stores `started`, in one step with whatever comes before it, and then gives `plan` to `superviseRun`. */
export async function planFirstRun(
	project: Project,
	options: RunOptions,
	firstRun: FirstRun,
): Promise<{plan: RunPlan; started: Amendment}> {
	const {repository} = project;
	const {id, invocation, start, localFiles} = firstRun;
	const briefRequest = {...firstRun.task, adapter: invocation.adapter, attemptId: id};
	const [namedFiles, brief] = await Promise.all([
		findNamedFiles(project, invocation),
		options.noContext ? undefined : briefRun(project, briefRequest),
	]);
	const root = await locationFor(project, shortId(id));
	makeDirectory(livePath(repository, id));
	return {
		started: {
			events: [{type: 'started', data: {}}, ...briefedEvents(brief)],
			facts: {owner: thisProcess(), workspace: workspaceFact(repository, root)},
		},
		plan: {
			options,
			invocation: {...invocation, conversation: namedConversation(invocation)},
			start,
			isResumed: false,
			workspace: {kind: 'new', files: {localFiles, namedFiles}},
			context: [options.feedback, brief?.text].filter(Boolean).join('\n') || undefined,
		},
	};
}

/** Plans a first run, has `record` store its start, and runs it. */
export async function runFirst(
	project: Project,
	options: RunOptions,
	firstRun: FirstRun & {record: (started: Amendment) => Promise<Attempt>},
): Promise<RunResult> {
	const {plan, started} = await planFirstRun(project, options, firstRun);
	return superviseRun(project, await firstRun.record(started), plan);
}
