// What people read after race, compare, batch and review.
import {failureOf} from '../attempts/objections.js';
import type {PlannedTask} from '../fleet/batch.js';
import type {TaskResult} from '../fleet/tasks/schedule.js';
import {endState} from '../fleet/progress.js';
import {filesInCommon} from '../fleet/rivals.js';
import type {Task} from '../fleet/tasks/plan.js';
import {
	checksVerdict, currentReview, isDecided, hasChanges, type Attempt,
} from '../store/attempt.js';
import type {Review} from '../store/records/event-data.js';
import {shortId} from '../store/refs/names.js';
import {oneLine, firstLine} from '../system/text/printable.js';
import {someOf, count} from '../system/text/wording.js';
import {statusColumn} from './attempt-table.js';
import {cautions} from './run-summary.js';
import {standingOf, troubleOf} from './standing.js';
import {statusColour, type Colour, type Style} from './style.js';
import {table, type Column, type Display} from './table.js';
import {duration, changeSize, totalTokens} from './wording.js';

const verdictColour = (verdict: string | undefined): Colour =>
	verdict === 'passed' || verdict === 'approved' ? 'green' : 'red';

/** The last column stays even if it is empty, since it is the one that takes the remaining width. */
function tableWithoutEmptyColumns<Row>(rows: readonly Row[], columns: ReadonlyArray<Column<Row>>, screen: Display) {
	const hasText = (column: Column<Row>) => rows.some(row => column.text(row) !== '');
	const shown = columns.filter(column => column === columns.at(-1) || hasText(column));
	return table(rows, shown, screen);
}

const comparisonColumns: Array<Column<Attempt>> = [
	{title: 'ID', text: attempt => attempt.shortId, colour: () => 'yellow'},
	{title: 'AGENT', text: ({agent}) => agent, maxWidth: 11},
	{title: 'STATUS', text: standingOf, colour: attempt => statusColour(standingOf(attempt))},
	{
		title: 'CHECKS',
		text: attempt => attempt.checks.length > 0 ? checksVerdict(attempt) : '',
		colour: attempt => verdictColour(checksVerdict(attempt)),
	},
	{
		title: 'REVIEW',
		text: attempt => currentReview(attempt)?.verdict ?? '',
		colour: attempt => verdictColour(currentReview(attempt)?.verdict),
	},
	{title: 'TIME', text: attempt => duration(attempt) ?? '', alignRight: true},
	{title: 'TOKENS', text: totalTokens, alignRight: true},
	{title: 'CHANGE', text: attempt => changeSize(attempt)},
];

const maxCommonFilesShown = 20;

function commonFileLines(attempts: readonly Attempt[], style: Style): string[] {
	const files = filesInCommon(attempts);
	if (files.length === 0) {
		return [];
	}

	const shown = files.slice(0, maxCommonFilesShown).map(({path, attempts: ids}) => {
		const sharedBy = ids.length === attempts.length ? 'all' : someOf(ids.map(id => shortId(id)));
		return `  ${oneLine(path)} ${style('dim', `(${sharedBy})`)}`;
	});
	const more = files.length > shown.length ? [`  and ${files.length - shown.length} more`] : [];
	return ['', 'Files in common', ...shown, ...more];
}

export function comparisonText(attempts: readonly Attempt[], screen: Display): string {
	const titles = new Set(attempts.map(({intent}) => screen.style('bold', oneLine(intent.title))));
	return [
		...titles,
		tableWithoutEmptyColumns(attempts, comparisonColumns, screen),
		...commonFileLines(attempts, screen.style),
	].join('\n');
}

const hasFailed = (attempt: Attempt) => failureOf(attempt) !== undefined;

/** Suggests two undecided attempts to compare, and prefers those that did not fail. */
export function rivalsHint(attempts: readonly Attempt[]): string[] {
	const undecided = attempts.filter(attempt => !isDecided(attempt) && hasChanges(attempt));
	const [first, second] = undecided.toSorted((a, b) => Number(hasFailed(a)) - Number(hasFailed(b)));
	if (!first || !second) {
		return [];
	}

	const decision = troubleOf(first) ? 'git ait resume ID' : 'git ait apply ID --discard-others';
	return [`Next: git ait compare ${first.shortId} ${second.shortId} --diff · ${decision}`];
}

function stateOf({earlier, isDone}: PlannedTask) {
	if (isDone) {
		return 'done';
	}

	return earlier?.startedAt === undefined || earlier.status === 'discarded' ? 'new' : 'again';
}

const runnerName = ({runner}: PlannedTask) => runner && (runner.adapter ?? runner.words[0]);

export const plannedJson = (planned: PlannedTask) => ({
	number: planned.task.number,
	name: planned.task.name,
	prompt: planned.task.text,
	after: planned.task.after.map(({number}) => number),
	agent: runnerName(planned) ?? null,
	checks: planned.task.checks ?? [],
	scope: planned.task.scope ?? null,
	state: stateOf(planned),
	attempt: planned.earlier?.id ?? null,
});

const taskColumn = {title: 'TASK', text: ({task}: {task: Task}) => `#${task.name}`, maxWidth: 14};

const planColumns: Array<Column<PlannedTask>> = [
	taskColumn,
	{title: 'STATE', text: stateOf, colour: ({isDone}) => isDone ? 'green' : undefined},
	{title: 'AFTER', text: ({task}) => task.after.map(({name}) => `#${name}`).join(' '), maxWidth: 20},
	{title: 'AGENT', text: planned => runnerName(planned) ?? '', maxWidth: 12},
	{title: 'CHECK', text: ({task}) => task.checks?.join('; ') ?? '', maxWidth: 24},
	{title: 'SCOPE', text: ({task}) => task.scope?.join(' ') ?? '', maxWidth: 20},
	{title: 'PROMPT', text: ({task}) => firstLine(task.text)},
];

export const planText = (plan: readonly PlannedTask[], screen: Display) =>
	tableWithoutEmptyColumns(plan, planColumns, screen);

const batchColumns: Array<Column<TaskResult & {status: string}>> = [
	taskColumn,
	{title: 'ID', text: ({attempt}) => attempt.shortId, colour: () => 'yellow'},
	statusColumn,
	{title: 'TIME', text: ({attempt}) => duration(attempt) ?? '', alignRight: true},
	{title: 'CHANGE', text: ({attempt}) => attempt.startedAt === undefined ? '' : changeSize(attempt)},
	{title: 'INTENT', text: ({attempt}) => attempt.intent.title},
];

function remarkLines({task, attempt, failure}: TaskResult): string[] {
	if (attempt.status === 'queued') {
		return [];
	}

	const remarks = [failure, ...cautions(attempt), attempt.pullRequest?.url];
	return remarks.flatMap(remark => remark ? [`#${oneLine(task.name)}: ${oneLine(remark)}`] : []);
}

export function batchText(results: readonly TaskResult[], screen: Display): string {
	const rows = results.map(result => ({...result, status: endState(result.attempt, result.failure)}));
	const remarks = results.flatMap(result => remarkLines(result));
	const successCount = results.filter(({failure}) => failure === undefined).length;
	return [
		tableWithoutEmptyColumns(rows, batchColumns, screen),
		...(remarks.length > 0 ? ['', ...remarks] : []),
		'',
		`${successCount} of ${count(results.length, 'task')} succeeded.`,
	].join('\n');
}

export function verdictLines(subject: string, review: Pick<Review, 'verdict' | 'findings'>, style: Style): string[] {
	const verdict = style(verdictColour(review.verdict), oneLine(review.verdict));
	const findings = review.findings.map(finding => `  - ${oneLine(finding)}`);
	return [`${subject} ${verdict}`, ...findings];
}
