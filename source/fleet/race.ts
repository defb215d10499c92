// Rivals: several attempts at one intent, from one base, at the same time.
import type {Project} from '../attempts/project.js';
import {agentOf} from '../attempts/run/invocation.js';
import {findLocalFiles} from '../attempts/run/prepare-workspace.js';
import {intentOf, runAttempt, type RunRequest} from '../attempts/run/run.js';
import {findStartingPoint} from '../attempts/run/starting-point.js';
import type {Attempt} from '../store/attempt.js';
import {reloadAttempt} from '../store/lookup.js';
import {messageOf} from '../system/failure.js';
import {mapConcurrently} from '../system/lists.js';
import {withAbortOnSignal} from '../system/process/interruption.js';
import {reportingTo, reportEnd, type Report} from './progress.js';
import {verifyRunner, type Runner} from './runner.js';

export type RaceRequest = Pick<RunRequest, 'prompt' | 'checks' | 'timeout' | 'noContext' | 'scope' | 'base' | 'dirty' | 'issue'> & {
	intent?: string;
	/** One for each attempt. */
	runners: Runner[];
	jobs: number;
	/** Called once all is in order, before anything runs. It returns where each attempt reports. */
	onReady: (agents: string[]) => Report[];
};

/** One that cannot even start is reported, and the others go on. */
export async function race(project: Project, {runners, jobs, onReady, ...request}: RaceRequest): Promise<Attempt[]> {
	const invocations = await mapConcurrently(runners, 1, async runner => verifyRunner(project, runner, request.prompt));
	const [start] = await Promise.all([findStartingPoint(project, request), findLocalFiles(project)]);
	const {intent} = await intentOf(project, request.intent, invocations[0]!);
	const reports = onReady(invocations.map(invocation => agentOf(invocation)));
	const ids: Array<string | undefined> = runners.map(() => undefined);
	await withAbortOnSignal(async signal => mapConcurrently([...runners.entries()], jobs, async ([index, runner]) => {
		const report = reports[index]!;
		const onStart = (attempt: Attempt) => {
			ids[index] = attempt.id;
			report({state: 'running', attempt});
		};

		try {
			signal.throwIfAborted();
			const {attempt} = await runAttempt(reportingTo(project, report), {
				...request, ...runner, intent, start, signal, onStart, stdout: undefined,
			});
			reportEnd(report, attempt);
		} catch (error) {
			report({state: signal.aborted ? 'stopped' : 'failed', detail: signal.aborted ? 'interrupted' : messageOf(error), isOver: true});
		}
	}));
	return mapConcurrently(ids.filter(id => id !== undefined), 1, async id => reloadAttempt(project.store, id));
}
