import process from 'node:process';
import {openProject, type Project} from '../attempts/project.js';
import {runAttempt, type RunResult} from '../attempts/run.js';
import {nextLine} from '../report/attempt-details.js';
import {attemptJson} from '../report/attempt-json.js';
import type {Output} from '../report/output.js';
import {runSummary, startLine} from '../report/run-summary.js';
import {hookWarnings} from '../setup/hook-warnings.js';
import {usageFailure} from '../system/failure.js';
import {oneLine} from '../system/text.js';
import {defineCommand} from './framework/command.js';

function reportUndecided({attempt}: RunResult, output: Output): void {
	output.aside(style => nextLine(attempt, style));
	output.result(attemptJson(attempt), () => '');
}

async function applyAndReport(project: Project, result: RunResult, hasOwnChecks: boolean, output: Output): Promise<void> {
	const [{applyAutomatically}, {landingJson, landingLines}] = await Promise.all([import('../attempts/landing/automatic.js'), import('../report/landing.js')]);
	const outcome = await applyAutomatically(project, result, hasOwnChecks);
	if (outcome.kind === 'waiting') {
		output.note(`Not applied: ${outcome.reason}.`);
		reportUndecided(result, output);
		return;
	}

	output.aside(() => landingLines(outcome, `git ait apply ${outcome.attempt.shortId}`));
	output.result(landingJson(outcome), () => '');
}

export default defineCommand({
	summary: 'Run a command as an attempt, in a worktree of its own',
	usage: '[FLAGS] -- COMMAND…',
	description: 'Whatever the command leaves is committed in its worktree and recorded. Your checkout is not touched. The exit status is the command\'s. With --json, the command\'s output goes to stderr.',
	flags: {
		intent: {value: 'TITLE', short: 'm', description: 'What the attempt is for (default: $AIT_INTENT, or the command)'},
		base: {value: 'REV', description: 'Start from this commit, not HEAD'},
		dirty: {description: 'Bring your uncommitted edits along'},
		check: {value: 'CMD', repeats: true, description: 'Run this shell command afterwards, and record whether it passed'},
		apply: {value: 'WHEN', description: 'auto: apply the result if the command and its checks succeed (default: never)'},
	},
	rest: 'command',
	examples: [
		'git ait run --intent "Fix token expiry" -- claude -p "Fix the expiry check"',
		'git ait run --check "npm test" --apply auto -- npx eslint --fix .',
		'git ait run --dirty -- codex exec "Finish what I started"',
	],
	async run({flags, rest: command, output}) {
		if (command.length === 0) {
			throw usageFailure('No command to run; put one after --, as in: git ait run -- npm run format');
		}

		if (flags.apply !== undefined && flags.apply !== 'auto' && flags.apply !== 'never') {
			throw usageFailure(`--apply takes auto or never, not "${oneLine(flags.apply)}".`);
		}

		const project = await openProject(output.note);
		const result = await runAttempt(project, {
			command,
			intent: flags.intent ?? process.env.AIT_INTENT,
			base: flags.base,
			dirty: flags.dirty,
			checks: flags.check,
			stdout: output.format === 'text' ? process.stdout : process.stderr,
			onStart(attempt, start) {
				output.aside(style => [startLine(attempt, start, style)]);
			},
		});
		const warnings = await hookWarnings(project.repository, result.attempt.workspace);
		output.aside(style => [...runSummary(result, style), ...warnings]);
		if (flags.apply === 'auto') {
			await applyAndReport(project, result, flags.check.length > 0, output);
		} else {
			reportUndecided(result, output);
		}

		return result.exitCode;
	},
});
