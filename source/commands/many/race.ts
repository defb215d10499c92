import process from 'node:process';
import {failureOf} from '../../attempts/objections.js';
import {expandIssue} from '../../fleet/forge/issues.js';
import {race} from '../../fleet/race.js';
import {runnerOf} from '../../fleet/runner.js';
import {attemptJson} from '../../report/attempt-json.js';
import {comparisonText, rivalsHint} from '../../report/fleet.js';
import {cautions} from '../../report/run-summary.js';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';
import {parseTimeout} from '../durations.js';
import {startingFlags, workingFlags, scopeOf} from '../run/shared-flags.js';
import {numberBetween} from '../values.js';
import {maxJobs, withBoard, parseJobs} from './jobs.js';

export default defineCommand({
	summary: 'Run rival attempts at one task, all at once',
	usage: '--prompt TEXT --agent AGENT… [-n N] [FLAGS] | -n N -- COMMAND…',
	description: 'They share an intent and a base. AGENT may have the agent\'s own flags, in quotes; a headless agent needs some to be allowed to edit. The exit status is 0 if any attempt succeeded and passed its checks.',
	flags: {
		prompt: {value: 'TEXT', short: 'p', description: 'The task, or an issue such as #42. A plain command gets it as $AIT_PROMPT'},
		agent: {
			value: 'AGENT', short: 'a', repeats: true, description: 'An agent to enter; may be repeated',
		},
		count: {value: 'N', short: 'n', description: 'Attempts for each agent (default: 1, or 2 if there is only one agent)'},
		jobs: {value: 'N', short: 'j', description: 'Run at most N at a time (default: all)'},
		...startingFlags,
		...workingFlags,
	},
	rest: 'command',
	examples: [
		'git ait race --prompt "Fix token expiry" --agent "claude --permission-mode acceptEdits" --agent "codex -s workspace-write" --check "npm test"',
		'git ait race -n 3 -- ./try-something.sh',
	],
	async run({flags, rest, output}) {
		const entrants = (flags.agent.length > 0 ? flags.agent : [undefined]).flatMap(agent => runnerOf(agent, rest) ?? []);
		if (entrants.length === 0 || flags.prompt?.trim() === '') {
			throw usageFailure(entrants.length === 0 ? 'Say who races: --agent NAME, or a command after --.' : '--prompt must not be empty.');
		}

		const each = numberBetween('--count', flags.count ?? (entrants.length > 1 ? '1' : '2'), [1, Math.floor(maxJobs / entrants.length)]);
		const runners = entrants.flatMap(runner => Array.from({length: each}, () => runner));
		const attempts = await withBoard(async (project, board) => race(project, {
			...(flags.prompt !== undefined && await expandIssue(project, flags.prompt)),
			runners,
			jobs: parseJobs(flags.jobs ?? String(maxJobs)),
			intent: flags.intent ?? process.env.AIT_INTENT,
			base: flags.base,
			dirty: flags.dirty,
			scope: scopeOf(project.repository, flags.scope),
			checks: flags.check,
			timeout: parseTimeout(flags.timeout),
			noContext: flags['no-context'],
			onReady: agents => board.open(agents.map(label => ({label, title: ''}))),
		}));
		output.result(attempts.map(attempt => attemptJson(attempt)), () => comparisonText(attempts, output));
		output.aside(() => [
			...attempts.flatMap(attempt => [failureOf(attempt), ...cautions(attempt)].flatMap(remark => remark ? `${attempt.shortId}: ${oneLine(remark)}` : [])),
			...rivalsHint(attempts),
		]);
		return attempts.some(attempt => failureOf(attempt) === undefined) ? 0 : 1;
	},
});
