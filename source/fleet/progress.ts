// How each of many attempts that run at once tells the screen where it stands.
import {failureOf} from '../attempts/objections.js';
import type {Project} from '../attempts/project.js';
import type {Attempt} from '../store/attempt.js';

export type Progress = {
	/** One word. Once `isOver`, it is an attempt's status. */
	state: string;
	detail?: string;
	attempt?: Attempt;
	isOver?: boolean;
};

export type Report = (progress: Progress) => void;

/** Gives each item the report at its place in the list. */
export function withReports<Item>(items: readonly Item[], reports: readonly Report[]): Array<Item & {report: Report}> {
	return items.map((item, index) => {
		const report = reports[index];
		if (!report) {
			throw new Error(`Only ${reports.length} of ${items.length} attempts have somewhere to report to.`);
		}

		return {...item, report};
	});
}

/** The project as one attempt among many sees it: its setup and checks are reported as steps, and do not print. */
export const reportingTo = (project: Project, report: Report): Project => ({
	...project,
	onStep(step) {
		report({state: 'running', detail: step});
	},
});

/** A command can succeed and its task still fail, as when a check fails. */
export function endState({status}: Attempt, failure: string | undefined) {
	const looksSuccessful = status === 'succeeded' || status === 'applied';
	return looksSuccessful && failure !== undefined ? 'failed' : status;
}

export function reportEnd(report: Report, attempt: Attempt, failure = failureOf(attempt)): void {
	report({
		state: endState(attempt, failure), detail: failure, attempt, isOver: true,
	});
}
