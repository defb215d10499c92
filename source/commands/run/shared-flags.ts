// What run and resume have in common.
import process from 'node:process';
import type {Project} from '../../attempts/project.js';
import type {RunOptions} from '../../attempts/run/run.js';
import type {RunResult} from '../../attempts/run/supervise.js';
import {fromTop, type Repository} from '../../git/repository.js';
import {nextLine} from '../../report/attempt-details.js';
import {attemptJson} from '../../report/attempt-json.js';
import type {Output} from '../../report/output.js';
import {runSummary, startLine} from '../../report/run-summary.js';
import {hookWarnings} from '../../setup/hooks/warnings.js';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import type {Flags, FlagValues, Flag} from '../command.js';
import {parseTimeout} from '../durations.js';

/** Race and batch have these too. */
export const workingFlags = {
	check: {value: 'CMD', repeats: true, description: 'Run this shell command afterwards, and record whether it passed'},
	timeout: {value: 'TIME', description: 'Stop a run after this long, as in 90s or 20m'},
	'no-context': {description: 'Hand over nothing: $AIT_CONTEXT_FILE is empty'},
} as const satisfies Flags;

export const scopeFlag = {value: 'GLOB', repeats: true, description: 'The files that it owns; other changes are flagged, and stop automatic landing'} as const satisfies Flag;

/** From the top of the repository, as the record has it. */
export function scopeOf(repository: Repository, globs: readonly string[]): string[] | undefined {
	const scope = globs.map(glob => fromTop(repository, glob));
	const wrong = globs.find((glob, index) => glob.trim() === '' || glob.length > 1000 || /^\.\.(?:\/|$)/u.test(scope[index]!));
	if (wrong !== undefined) {
		throw usageFailure(`--scope takes a path or glob inside the repository, not "${oneLine(wrong).slice(0, 100)}".`);
	}

	return scope.length > 0 ? scope : undefined;
}

export const startingFlags = {
	intent: {value: 'TITLE', short: 'm', description: 'What it is for, or an intent\'s id (default: $AIT_INTENT, the first prompt\'s first line, or the command)'},
	base: {value: 'REV', description: 'Start from this commit, not HEAD'},
	dirty: {description: 'Bring your uncommitted edits along'},
	scope: scopeFlag,
} as const satisfies Flags;

export const runningFlags = {
	prompt: {value: 'TEXT', short: 'p', description: 'Run the agent headless on this prompt. A plain command gets it as $AIT_PROMPT'},
	...workingFlags,
	apply: {value: 'WHEN', description: 'auto: apply the result if the command and its checks succeed (default: never)'},
} as const satisfies Flags;

type Values = FlagValues<typeof runningFlags> & {adapter: string | undefined};

export function runOptions({adapter, prompt, check, apply, timeout, 'no-context': noContext}: Values, words: string[], output: Output): RunOptions {
	if (apply !== undefined && apply !== 'auto' && apply !== 'never') {
		throw usageFailure(`--apply takes auto or never, not "${oneLine(apply)}".`);
	}

	if (prompt?.trim() === '') {
		throw usageFailure('--prompt must not be empty.');
	}

	return {
		adapter, prompt, words, noContext,
		timeout: parseTimeout(timeout),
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
