// Runs rivals: several attempts at one intent, from one base, at the same time.
import type {Project} from '../attempts/project.js';
import {agentOf} from '../attempts/run/invocation.js';
import {runAttempt, type RunRequest} from '../attempts/run/run.js';
import {intentOf} from '../attempts/run/creation.js';
import {findStartingPoint} from '../attempts/run/starting-point.js';
import type {Attempt} from '../store/attempt.js';
import {reloadAttempt} from '../store/lookup.js';
import {messageOf} from '../system/failure.js';
import {mapConcurrently} from '../system/lists.js';
import {withAbortOnSignal} from '../system/process/interruption.js';
import {
	reportingTo, reportEnd, withReports, type Report,
} from './progress.js';
import {verifyRunner, type Runner} from './runner.js';

type SharedOption = 'prompt' | 'checks' | 'timeout' | 'noContext' | 'scope' | 'base' | 'dirty' | 'ask' | 'issue';

type RaceRequest = Pick<RunRequest, SharedOption> & {
	intent?: string;
	/** One for each attempt. */
	runners: Runner[];
	jobs: number;
	/** Called once all is in order, before anything runs. It returns where each attempt reports its progress. */
	onReady: (agents: string[]) => Report[];
};

/** Resolves with the attempt's id, if it got as far as having one. An error is reported, not thrown. */
async function runRival(
	project: Project,
	request: RunRequest & {signal: AbortSignal},
	report: Report,
): Promise<string | undefined> {
	let id: string | undefined;
	const onStart = (attempt: Attempt) => {
		id = attempt.id;
		report({state: 'running', attempt});
	};

	try {
		request.signal.throwIfAborted();
		const {attempt} = await runAttempt(reportingTo(project, report), {...request, onStart});
		reportEnd(report, attempt);
	} catch (error) {
		if (request.signal.aborted) {
			report({state: 'stopped', detail: 'interrupted', isOver: true});
		} else {
			report({state: 'failed', detail: messageOf(error), isOver: true});
		}
	}

	return id;
}

/** A rival that cannot even start is reported, and the others go on. */
export async function race(project: Project, {runners, jobs, onReady, ...request}: RaceRequest): Promise<Attempt[]> {
	const rivals = await mapConcurrently(runners, 1, async runner => ({
		runner,
		invocation: await verifyRunner(project, runner, request.prompt),
	}));
	const [first] = rivals;
	if (!first) {
		throw new Error('A race needs at least one agent or command.');
	}

	const start = await findStartingPoint(project, request);
	const {intent} = await intentOf(project, request.intent, first.invocation);
	const reportingRivals = withReports(rivals, onReady(rivals.map(({invocation}) => agentOf(invocation))));
	const ids = await withAbortOnSignal(async signal => mapConcurrently(reportingRivals, jobs, async rival => {
		const runRequest = {
			...request, ...rival.runner, intent, start, signal, stdout: undefined,
		};
		return runRival(project, runRequest, rival.report);
	}));
	return mapConcurrently(ids.filter(id => id !== undefined), 1, async id => reloadAttempt(project.store, id));
}
