// What run and resume have in common.
import process from 'node:process';
import type {Project} from '../../attempts/project.js';
import type {RunOptions} from '../../attempts/run.js';
import type {RunResult} from '../../attempts/supervise.js';
import {nextLine} from '../../report/attempt-details.js';
import {attemptJson} from '../../report/attempt-json.js';
import type {Output} from '../../report/output.js';
import {runSummary, startLine} from '../../report/run-summary.js';
import {hookWarnings} from '../../setup/hook-warnings.js';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text.js';
import type {Flags, FlagValues} from './command.js';

export const runningFlags = {
	prompt: {value: 'TEXT', short: 'p', description: 'Run the agent headless on this prompt. A plain command gets it as $AIT_PROMPT'},
	check: {value: 'CMD', repeats: true, description: 'Run this shell command afterwards, and record whether it passed'},
	apply: {value: 'WHEN', description: 'auto: apply the result if the command and its checks succeed (default: never)'},
} as const satisfies Flags;

type Values = FlagValues<typeof runningFlags> & {adapter: string | undefined};

export function runOptions({adapter, prompt, check, apply}: Values, words: string[], output: Output): RunOptions {
	if (apply !== undefined && apply !== 'auto' && apply !== 'never') {
		throw usageFailure(`--apply takes auto or never, not "${oneLine(apply)}".`);
	}

	if (prompt?.trim() === '') {
		throw usageFailure('--prompt must not be empty.');
	}

	return {
		adapter, prompt, words,
		checks: check,
		stdout: output.format === 'text' ? process.stdout : process.stderr,
		onStart(attempt, {start, isResumed}) {
			output.aside(style => [isResumed ? style('dim', `Resuming attempt ${attempt.shortId}: ${oneLine(attempt.intent.title)}`) : startLine(attempt, start, style)]);
		},
	};
}

function reportUndecided({attempt}: RunResult, output: Output): void {
	output.aside(style => nextLine(attempt, style));
	output.result(attemptJson(attempt), () => '');
}

async function applyAndReport(project: Project, result: RunResult, hasOwnChecks: boolean, output: Output): Promise<void> {
	const [{applyAutomatically}, {landingJson, landingLines}] = await Promise.all([import('../../attempts/landing/automatic.js'), import('../../report/landing.js')]);
	const outcome = await applyAutomatically(project, result, hasOwnChecks);
	if (outcome.kind === 'waiting') {
		output.note(`Not applied: ${outcome.reason}.`);
		reportUndecided(result, output);
		return;
	}

	output.aside(() => landingLines(outcome, `git ait apply ${outcome.attempt.shortId}`));
	output.result(landingJson(outcome), () => '');
}

/** Prints how a run went, applies it if that was asked for, and resolves with the exit status. */
export async function concludeRun(project: Project, result: RunResult, flags: Values, output: Output): Promise<number> {
	const warnings = await hookWarnings(project.repository, result.attempt.workspace);
	output.aside(style => [...runSummary(result, style), ...warnings]);
	if (flags.apply === 'auto') {
		await applyAndReport(project, result, flags.check.length > 0, output);
	} else {
		reportUndecided(result, output);
	}

	return result.exitCode;
}
