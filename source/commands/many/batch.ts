import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {planBatch, runBatch, type BatchRequest} from '../../fleet/batch.js';
import type {TaskResult} from '../../fleet/tasks/schedule.js';
import {openForge} from '../../fleet/forge/forge.js';
import {runnerOf, parseRunner} from '../../fleet/runner.js';
import {attemptJson} from '../../report/attempt-json.js';
import {plannedJson, planText, batchText} from '../../report/fleet.js';
import type {Output} from '../../report/output.js';
import {hasChanges} from '../../store/attempt.js';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {defineCommand, type Flags, type FlagValues} from '../command.js';
import {parseTimeout} from '../duration-flags.js';
import {parseNumberBetween} from '../number-flags.js';
import {allCommentsFlag} from '../pull-flags.js';
import {agentRunFlags, scopeFlag, parseScope} from '../run/run-flags.js';
import {parseJobs} from './jobs-flag.js';
import {withBoard} from './progress-board.js';

const flags = {
	agent: {value: 'AGENT', short: 'a', description: 'The agent, with any flags of its own in quotes'},
	jobs: {value: 'N', short: 'j', description: 'Run at most N tasks at a time (default 3)'},
	retries: {value: 'N', description: 'Try a failed task up to N more times, telling it what went wrong'},
	...agentRunFlags,
	scope: scopeFlag,
	review: {value: 'AGENT', description: 'Have this agent review each task as it finishes'},
	fix: {description: 'With --review: send findings back to the author, three times at most'},
	pr: {description: 'Push a branch and open a pull request for each task'},
	...allCommentsFlag,
	afresh: {description: 'Run every task anew, whatever earlier runs did'},
	'dry-run': {description: 'Show the plan, and run nothing'},
} as const satisfies Flags;

const maxRetries = 20;
const nothingToDo = 'Every task is ticked off.';

type BatchCall = {flags: FlagValues<typeof flags>; file: string; command: string[]; timeoutMs: number | undefined};

function requestOf({repository}: Project, {flags, file, command, timeoutMs}: BatchCall): BatchRequest {
	return {
		file,
		runner: runnerOf(flags.agent, command),
		jobs: parseJobs(flags.jobs ?? '3'),
		retries: parseNumberBetween('--retries', flags.retries ?? '0', {least: 0, most: maxRetries}),
		checks: flags.check.length > 0 ? flags.check : undefined,
		scope: parseScope(repository, flags.scope),
		timeout: timeoutMs,
		noContext: flags['no-context'],
		review: flags.review === undefined
			? undefined
			: {reviewer: parseRunner(flags.review), shouldFix: flags.fix, timeout: timeoutMs},
		forge: flags.pr ? openForge(repository) : undefined,
		isAfresh: flags.afresh,
		takesAllComments: flags['all-comments'],
	};
}

async function printPlan(call: BatchCall, output: Output): Promise<void> {
	const project = await openProject(output.note);
	const plan = await planBatch(project, requestOf(project, call));
	output.result(plan.map(planned => plannedJson(planned)), () => planText(plan, output) || nothingToDo);
}

const boardRow = ({task, attempt}: Pick<TaskResult, 'task' | 'attempt'>) =>
	({label: `#${task.name}`, title: attempt.intent.title, attempt});

/** Resolves with the results in the order of the list. */
async function runTasks(call: BatchCall): Promise<TaskResult[]> {
	const results = await withBoard(async (project, board) =>
		runBatch(project, requestOf(project, call), tasks => board.open(tasks.map(task => boardRow(task)))));
	return results.toSorted((a, b) => a.task.number - b.task.number);
}

const allSucceeded = (results: readonly TaskResult[]) => results.every(({failure}) => failure === undefined);

const canLand = ({attempt, failure}: TaskResult) => !failure && attempt.status === 'succeeded' && hasChanges(attempt);

function hintLines(results: readonly TaskResult[], file: string): string[] {
	const lines = [];
	if (!allSucceeded(results)) {
		lines.push('Nothing was lost. The same command again does what is left.');
	}

	if (results.some(result => canLand(result))) {
		lines.push(`Next: git ait land --batch ${oneLine(quoteCommand([file]))}`);
	}

	return lines;
}

export default defineCommand({
	summary: 'Run a list of tasks, each as an attempt',
	usage: 'FILE [--agent AGENT | -- COMMAND…] [FLAGS]',
	description: 'FILE is a Markdown list, or YAML for an agent, check and scope of each task\'s own; - is stdin. A '
		+ 'task with (after #1, #3) waits for those and starts from their results. A task may be an issue, '
		+ 'such as #42. A plain command gets its task in $AIT_PROMPT.\n\n'
		+ 'Run again, it does only what is left. The exit status is 1 if any task did not succeed.',
	flags,
	operands: {least: 1, most: 1},
	rest: 'command',
	examples: [
		'git ait batch tasks.md --dry-run',
		'git ait batch tasks.md --agent "codex -s workspace-write" --check "npm test" --retries 1',
		'git ait batch tasks.md --jobs 8 -- ./do-task.sh',
	],
	async run({flags, operands: [file], rest: command, output}) {
		if (flags.fix && flags.review === undefined) {
			throw usageFailure('--fix goes with --review AGENT.');
		}

		const call = {
			flags, file, command, timeoutMs: parseTimeout(flags.timeout),
		};
		if (flags['dry-run']) {
			await printPlan(call, output);
			return 0;
		}

		const results = await runTasks(call);
		const json = results.map(({attempt, failure}) => ({...attemptJson(attempt), failure: failure ?? null}));
		output.result(json, () => results.length > 0 ? batchText(results, output) : nothingToDo);
		output.aside(() => hintLines(results, file));
		return allSucceeded(results) ? 0 : 1;
	},
});
