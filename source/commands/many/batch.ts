import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {planBatch, runBatch, type BatchRequest} from '../../fleet/batch.js';
import {openForge} from '../../fleet/forge/forge.js';
import {runnerOf, parseRunner} from '../../fleet/runner.js';
import {attemptJson} from '../../report/attempt-json.js';
import {plannedJson, planText, batchText} from '../../report/fleet.js';
import {hasChanges} from '../../store/attempt.js';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {defineCommand} from '../command.js';
import {parseTimeout} from '../durations.js';
import {workingFlags, scopeFlag, scopeOf} from '../run/shared-flags.js';
import {numberBetween} from '../values.js';
import {parseJobs, withBoard} from './jobs.js';

export default defineCommand({
	summary: 'Run a list of tasks, each as an attempt',
	usage: 'FILE [--agent AGENT | -- COMMAND…] [FLAGS]',
	description: 'FILE is a Markdown list, or YAML for an agent, check and scope of each task\'s own; - is stdin. A task with (after #1, #3) waits for those and starts from their results. A task may be an issue, such as #42. A plain command gets its task in $AIT_PROMPT.\n\nRun again, it does only what is left. The exit status is 1 if any task did not succeed.',
	flags: {
		agent: {value: 'AGENT', short: 'a', description: 'The agent, with any flags of its own in quotes'},
		jobs: {value: 'N', short: 'j', description: 'Run at most N tasks at a time (default 3)'},
		retries: {value: 'N', description: 'Try a failed task up to N more times, telling it what went wrong'},
		...workingFlags,
		scope: scopeFlag,
		review: {value: 'AGENT', description: 'Have this agent review each task as it finishes'},
		fix: {description: 'With --review: send findings back to the author, three times at most'},
		pr: {description: 'Push a branch and open a pull request for each task'},
		afresh: {description: 'Run every task anew, whatever earlier runs did'},
		'dry-run': {description: 'Show the plan, and run nothing'},
	},
	operands: {least: 1, most: 1},
	rest: 'command',
	examples: ['git ait batch tasks.md --dry-run', 'git ait batch tasks.md --agent "codex -s workspace-write" --check "npm test" --retries 1', 'git ait batch tasks.md --jobs 8 -- ./do-task.sh'],
	async run({flags, operands: [file = ''], rest, output}) {
		if (flags.fix && flags.review === undefined) {
			throw usageFailure('--fix goes with --review AGENT.');
		}

		const timeout = parseTimeout(flags.timeout);
		const requestFor = ({repository}: Project): BatchRequest => ({
			file,
			runner: runnerOf(flags.agent, rest),
			jobs: parseJobs(flags.jobs ?? '3'),
			retries: numberBetween('--retries', flags.retries ?? '0', [0, 20]),
			checks: flags.check.length > 0 ? flags.check : undefined,
			scope: scopeOf(repository, flags.scope),
			timeout,
			noContext: flags['no-context'],
			review: flags.review === undefined ? undefined : {reviewer: parseRunner(flags.review), shouldFix: flags.fix, timeout},
			forge: flags.pr ? openForge(repository) : undefined,
			isAfresh: flags.afresh,
		});
		if (flags['dry-run']) {
			const project = await openProject(output.note);
			const plan = await planBatch(project, requestFor(project));
			output.result(plan.map(planned => plannedJson(planned)), () => planText(plan, output) || 'Every task is ticked off.');
			return 0;
		}

		const ended = await withBoard(async (project, board) =>
			runBatch(project, requestFor(project), tasks => board.open(tasks.map(({task, attempt}) => ({label: `#${task.name}`, title: attempt.intent.title, attempt})))));
		const results = ended.toSorted((a, b) => a.task.number - b.task.number);
		const isWhole = results.every(({failure}) => failure === undefined);
		output.result(results.map(({attempt, failure}) => ({...attemptJson(attempt), failure: failure ?? null})), () => results.length > 0 ? batchText(results, output) : 'Every task is ticked off.');
		output.aside(() => [
			...(isWhole ? [] : ['Nothing was lost. The same command again does what is left.']),
			...(results.some(({attempt, failure}) => !failure && attempt.status === 'succeeded' && hasChanges(attempt)) ? [`Next: git ait land --batch ${oneLine(quoteCommand([file]))}`] : []),
		]);
		return isWhole ? 0 : 1;
	},
});
