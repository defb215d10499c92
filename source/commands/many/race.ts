import process from 'node:process';
import {failureOf} from '../../attempts/objections.js';
import {expandIssue} from '../../fleet/forge/issues.js';
import {race} from '../../fleet/race.js';
import {runnerOf, type Runner} from '../../fleet/runner.js';
import {attemptJson} from '../../report/attempt-json.js';
import {comparisonText, rivalsHint} from '../../report/fleet.js';
import type {Output} from '../../report/output.js';
import {cautions} from '../../report/run-summary.js';
import type {Attempt} from '../../store/attempt.js';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand, type Flags, type FlagValues} from '../command.js';
import {parseTimeout} from '../duration-flags.js';
import {parseNumberBetween} from '../number-flags.js';
import {allCommentsFlag} from '../pull-flags.js';
import {
	startingFlags, agentRunFlags, parseDirty, parseScope,
} from '../run/run-flags.js';
import {maxJobs, parseJobs} from './jobs-flag.js';
import {withBoard} from './progress-board.js';

const flags = {
	prompt: {
		value: 'TEXT',
		short: 'p',
		description: 'The task, or an issue such as #42. A plain command gets it as $AIT_PROMPT',
	},
	agent: {
		value: 'AGENT', short: 'a', repeats: true, description: 'An agent to enter; may be repeated',
	},
	count: {
		value: 'N',
		short: 'n',
		description: 'Attempts for each agent (default: 1, or 2 if there is only one agent)',
	},
	jobs: {value: 'N', short: 'j', description: 'Run at most N at a time (default: all)'},
	...startingFlags,
	...agentRunFlags,
	...allCommentsFlag,
} as const satisfies Flags;

type RaceFlagValues = FlagValues<typeof flags>;

/** One runner for each attempt: every agent, or else the plain command, `--count` times. */
function parseRunners(flags: RaceFlagValues, command: readonly string[]): Runner[] {
	const agents = flags.agent.length > 0 ? flags.agent : [undefined];
	const runners = agents.map(agent => runnerOf(agent, command)).filter(runner => runner !== undefined);
	if (runners.length === 0) {
		throw usageFailure('Say who races: --agent NAME, or a command after --.');
	}

	if (flags.prompt?.trim() === '') {
		throw usageFailure('--prompt must not be empty.');
	}

	const defaultCount = runners.length > 1 ? '1' : '2';
	const most = Math.floor(maxJobs / runners.length);
	const attemptsEach = parseNumberBetween('--count', flags.count ?? defaultCount, {least: 1, most});
	return runners.flatMap(runner => Array.from({length: attemptsEach}, () => runner));
}

async function runRace(runners: Runner[], flags: RaceFlagValues, output: Output): Promise<Attempt[]> {
	return withBoard(async (project, board) => {
		const choice = {takesAllComments: flags['all-comments']};
		const task = flags.prompt === undefined ? {} : await expandIssue(project, flags.prompt, choice);
		return race(project, {
			...task,
			runners,
			jobs: parseJobs(flags.jobs ?? String(maxJobs)),
			intent: flags.intent ?? process.env.AIT_INTENT,
			base: flags.base,
			...parseDirty(flags, output),
			scope: parseScope(project.repository, flags.scope),
			checks: flags.check,
			timeout: parseTimeout(flags.timeout),
			noContext: flags['no-context'],
			onReady: agents => board.open(agents.map(label => ({label, title: ''}))),
		});
	});
}

function warningLines(attempt: Attempt): string[] {
	const failure = failureOf(attempt);
	const warnings = failure ? [failure, ...cautions(attempt)] : cautions(attempt);
	return warnings.filter(Boolean).map(warning => `${attempt.shortId}: ${oneLine(warning)}`);
}

const permissionHint = 'Nobody is there to allow a tool. Give the agent its flags, as in '
	+ '--agent "claude --permission-mode acceptEdits" or --agent "codex -s workspace-write".';

function hintsFor(attempts: readonly Attempt[]): string[] {
	const wasAnyRefused = attempts.some(({refusedTools}) => refusedTools.length > 0);
	return [...(wasAnyRefused ? [permissionHint] : []), ...rivalsHint(attempts)];
}

export default defineCommand({
	summary: 'Run rival attempts at one task, all at once',
	usage: '--prompt TEXT --agent AGENT… [-n N] [FLAGS] | -n N -- COMMAND…',
	description: `
		They share an intent and a base. AGENT may have the agent's own flags, in quotes; a headless agent needs some
		to be allowed to edit. The exit status is 0 if any attempt succeeded and passed its checks.
	`,
	flags,
	rest: 'command',
	examples: [
		'git ait race --prompt "Fix token expiry" --agent "claude --permission-mode acceptEdits" '
		+ '--agent "codex -s workspace-write" --check "npm test"',
		'git ait race -n 3 -- ./try-something.sh',
	],
	async run({flags, rest, output}) {
		const attempts = await runRace(parseRunners(flags, rest), flags, output);
		output.result(attempts.map(attempt => attemptJson(attempt)), () => comparisonText(attempts, output));
		output.aside(() => [...attempts.flatMap(attempt => warningLines(attempt)), ...hintsFor(attempts)]);
		return attempts.some(attempt => failureOf(attempt) === undefined) ? 0 : 1;
	},
});
