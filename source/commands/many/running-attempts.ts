// What wait and stop have in common.
import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {findUnderWay} from '../../fleet/background/waiting.js';
import {nextLine} from '../../report/attempt-details.js';
import {attemptJson} from '../../report/attempt-json.js';
import type {Output} from '../../report/output.js';
import {outcomeLines} from '../../report/run-summary.js';
import type {Attempt} from '../../store/attempt.js';
import {findAttempts} from '../../store/lookup.js';
import {usageFailure} from '../../system/failure.js';

export async function openUnderWay(names: readonly string[], isAll: boolean, output: Output): Promise<{project: Project; attempts: Attempt[]}> {
	if (isAll && names.length > 0) {
		throw usageFailure('Give either attempts or --all.');
	}

	const project = await openProject(output.note);
	return {project, attempts: await (isAll ? findUnderWay(project) : findAttempts(project.store, names.length > 0 ? names : ['latest']))};
}

/** In JSON, one attempt that was named is an object, as for `show`. */
export function printOutcomes(attempts: readonly Attempt[], isList: boolean, output: Output): void {
	const json = attempts.map(attempt => attemptJson(attempt));
	output.result(isList ? json : json[0], () => attempts.flatMap(attempt => [...outcomeLines(attempt, output.style), ...(attempt.status === 'applied' ? ['It is applied.'] : [])]).join('\n') || 'Nothing is running.');
	output.aside(style => isList || output.format !== 'text' ? [] : nextLine(attempts[0]!, style));
}
