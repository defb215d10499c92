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
import type {Colour, Style} from './style.js';
import {table, type Column, type Display} from './table.js';
import {duration, changeSize, totalTokens} from './wording.js';

const verdictColour = (verdict: string | undefined): Colour => verdict === 'passed' || verdict === 'approved' ? 'green' : 'red';

/** A column that would be empty is left out. */
const filled = <Row>(rows: readonly Row[], columns: ReadonlyArray<Column<Row>>) => columns.filter(({text}, index) => index === columns.length - 1 || rows.some(row => text(row) !== ''));

export function comparisonText(attempts: readonly Attempt[], screen: Display): string {
	const common = filesInCommon(attempts);
	const sharedBy = (ids: readonly string[]) => ids.length === attempts.length ? 'all' : someOf(ids.map(id => shortId(id)));
	return [
		...new Set(attempts.map(({intent}) => screen.style('bold', oneLine(intent.title)))),
		table(attempts, filled(attempts, [
			{title: 'ID', text: attempt => attempt.shortId, colour: () => 'yellow'},
			{title: 'AGENT', text: ({agent}) => agent, maxWidth: 11},
			statusColumn,
			{title: 'CHECKS', text: attempt => attempt.checks.length > 0 ? checksVerdict(attempt) : '', colour: attempt => verdictColour(checksVerdict(attempt))},
			{title: 'REVIEW', text: attempt => currentReview(attempt)?.verdict ?? '', colour: attempt => verdictColour(currentReview(attempt)?.verdict)},
			{title: 'TIME', text: attempt => duration(attempt) ?? '', alignRight: true},
			{title: 'TOKENS', text: totalTokens, alignRight: true},
			{title: 'CHANGE', text: attempt => changeSize(attempt)},
		]), screen),
		...(common.length > 0 ? ['', 'Files in common', ...common.slice(0, 20).map(file => `  ${oneLine(file.path)} ${screen.style('dim', `(${sharedBy(file.attempts)})`)}`)] : []),
		...(common.length > 20 ? [`  and ${common.length - 20} more`] : []),
	].join('\n');
}

export function rivalsHint(attempts: readonly Attempt[]): string[] {
	const open = attempts.filter(attempt => !isDecided(attempt) && hasChanges(attempt)).toSorted((a, b) => Number(failureOf(a) !== undefined) - Number(failureOf(b) !== undefined));
	return open.length > 1 ? [`Next: git ait compare ${open[0]!.shortId} ${open[1]!.shortId} --diff · git ait apply ID --discard-others`] : [];
}

const stateOf = ({earlier, isDone}: PlannedTask) => isDone ? 'done' : (earlier?.startedAt === undefined || earlier.status === 'discarded' ? 'new' : 'again');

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

export const planText = (plan: readonly PlannedTask[], screen: Display) => table(plan, filled(plan, [
	taskColumn,
	{title: 'STATE', text: stateOf, colour: ({isDone}) => isDone ? 'green' : undefined},
	{title: 'AFTER', text: ({task}) => task.after.map(({name}) => `#${name}`).join(' '), maxWidth: 20},
	{title: 'AGENT', text: planned => runnerName(planned) ?? '', maxWidth: 12},
	{title: 'CHECK', text: ({task}) => task.checks?.join('; ') ?? '', maxWidth: 24},
	{title: 'SCOPE', text: ({task}) => task.scope?.join(' ') ?? '', maxWidth: 20},
	{title: 'PROMPT', text: ({task}) => firstLine(task.text)},
]), screen);

export function batchText(results: readonly TaskResult[], screen: Display): string {
	const rows = results.map(result => ({...result, status: endState(result.attempt, result.failure)}));
	const remarks = results.flatMap(({task, attempt, failure}) =>
		[failure, ...cautions(attempt), attempt.pullRequest?.url].flatMap(remark => remark && attempt.status !== 'queued' ? `#${oneLine(task.name)}: ${oneLine(remark)}` : []));
	return [
		table(rows, filled(rows, [
			taskColumn,
			{title: 'ID', text: ({attempt}) => attempt.shortId, colour: () => 'yellow'},
			statusColumn,
			{title: 'TIME', text: ({attempt}) => duration(attempt) ?? '', alignRight: true},
			{title: 'CHANGE', text: ({attempt}) => attempt.startedAt === undefined ? '' : changeSize(attempt)},
			{title: 'INTENT', text: ({attempt}) => attempt.intent.title},
		]), screen),
		...(remarks.length > 0 ? ['', ...remarks] : []),
		'',
		`${results.filter(({failure}) => failure === undefined).length} of ${count(results.length, 'task')} succeeded.`,
	].join('\n');
}

export const verdictLines = (subject: string, {verdict, findings}: Pick<Review, 'verdict' | 'findings'>, style: Style) =>
	[`${subject} ${style(verdictColour(verdict), oneLine(verdict))}`, ...findings.map(finding => `  - ${oneLine(finding)}`)];
