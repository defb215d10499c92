// Finds the attempts that wait and stop are to act on, and prints how they ended.
import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {findUnderWay} from '../../fleet/background/waiting.js';
import {attemptJson} from '../../report/attempt-json.js';
import {nextLine} from '../../report/next-steps.js';
import type {Output} from '../../report/output.js';
import {outcomeLines} from '../../report/run-summary.js';
import type {Style} from '../../report/style.js';
import type {Attempt} from '../../store/attempt.js';
import {findAttempts} from '../../store/find.js';
import {usageFailure} from '../../system/failure.js';

/** The attempts that are named, or the latest; with `--all`, every one that is running or queued. */
export async function openNamedOrAll(
	names: readonly string[],
	isAll: boolean,
	output: Output,
): Promise<{project: Project; attempts: Attempt[]}> {
	if (isAll && names.length > 0) {
		throw usageFailure('Give either attempts or --all.');
	}

	const project = await openProject(output.note);
	const attempts = isAll
		? await findUnderWay(project)
		: await findAttempts(project.store, names.length > 0 ? names : ['latest']);
	return {project, attempts};
}

function attemptLines(attempt: Attempt, style: Style): string[] {
	const lines = outcomeLines(attempt, style);
	return attempt.status === 'applied' ? [...lines, 'It is applied.'] : lines;
}

/** Unless `isList`, there is one attempt, and its JSON is an object, as for `show`. */
export function printOutcomes(attempts: readonly Attempt[], {isList}: {isList: boolean}, output: Output): void {
	const json = attempts.map(attempt => attemptJson(attempt));
	const text = () => attempts.flatMap(attempt => attemptLines(attempt, output.style)).join('\n');
	output.result(isList ? json : json[0], () => text() || 'Nothing is running.');
	if (!isList && output.format === 'text') {
		output.aside(style => attempts.flatMap(attempt => nextLine(attempt, style)));
	}
}
