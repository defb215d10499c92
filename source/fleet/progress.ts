import {failureOf} from '../attempts/objections.js';
import type {Project} from '../attempts/project.js';
import type {Attempt} from '../store/attempt.js';

/** Where one of many attempts stands. `state` is one word, and an attempt's status once `isOver`. */
export type Progress = {state: string; detail?: string; attempt?: Attempt; isOver?: boolean};

export type Report = (progress: Progress) => void;

/** The project as one attempt among many sees it: its setup and checks are steps, and do not print. */
export const reportingTo = (project: Project, report: Report): Project => ({
	...project,
	onStep(step) {
		report({state: 'running', detail: step});
	},
});

/** A command can succeed and its task still fail, as by a check. */
export const endState = ({status}: Attempt, failure: string | undefined) => failure !== undefined && (status === 'succeeded' || status === 'applied') ? 'failed' : status;

export function reportEnd(report: Report, attempt: Attempt, failure = failureOf(attempt)): void {
	report({
		state: endState(attempt, failure), detail: failure, attempt, isOver: true,
	});
}
