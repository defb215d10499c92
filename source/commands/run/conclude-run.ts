// The end of run and resume: says how it went, and applies the attempt if `--apply auto` was given.
import type {Project} from '../../attempts/project.js';
import type {RunResult} from '../../attempts/run/supervise.js';
import {attemptJson} from '../../report/attempt-json.js';
import {nextLine} from '../../report/next-steps.js';
import type {Output} from '../../report/output.js';
import {runSummary} from '../../report/run-summary.js';
import {hookWarnings} from '../../setup/hooks/warnings.js';
import type {RunFlagValues} from './run-flags.js';

function reportUndecided({attempt}: RunResult, output: Output): void {
	output.aside(style => nextLine(attempt, style));
	output.result(attemptJson(attempt), () => '');
}

async function applyAndReport(
	project: Project,
	result: RunResult,
	hasOwnChecks: boolean,
	output: Output,
): Promise<void> {
	const [{applyAutomatically}, {landingJson, landingLines}] = await Promise.all([
		import('../../attempts/landing/automatic.js'),
		import('../../report/landing.js'),
	]);
	const outcome = await applyAutomatically(project, result, hasOwnChecks);
	if (outcome.kind === 'waiting') {
		output.note(`Not applied: ${outcome.reason}.`);
		reportUndecided(result, output);
		return;
	}

	output.aside(() => landingLines(outcome, `git ait apply ${outcome.attempt.shortId}`));
	output.result(landingJson(outcome), () => '');
}

/** Resolves with the exit status. */
export async function concludeRun(
	project: Project,
	result: RunResult,
	flags: RunFlagValues,
	output: Output,
): Promise<number> {
	const warnings = await hookWarnings(project.repository, result.attempt.workspace);
	output.aside(style => [...runSummary(result, style), ...warnings]);
	if (flags.apply === 'auto') {
		await applyAndReport(project, result, flags.check.length > 0, output);
	} else {
		reportUndecided(result, output);
	}

	return result.exitCode;
}
