import type {FileChange} from '../git/commands/diff.js';
import {
	checkSummary, evidenceOf, reviewSummary, type Attempt,
} from '../store/attempt.js';
import {waitingPhrases} from '../store/live.js';
import type {ContextSource} from '../store/records/event-data.js';
import {fileCount} from '../store/records/file-list.js';
import {shortId} from '../store/refs/names.js';
import {oneLine, printable} from '../system/text/printable.js';
import {quoteCommand} from '../system/text/shell-quote.js';
import {
	count, someOf, dollars, shortOid,
} from '../system/text/wording.js';
import {nextLine} from './next-steps.js';
import {sharedChangeLines} from './shared-changes.js';
import {standingOf} from './standing.js';
import {statusColour, type Style} from './style.js';
import {
	age, changeSize, duration, localTime,
} from './wording.js';

export type Field = [label: string, value: string | undefined];

export function howItEnded({exitCode, signal, endReason}: Attempt): string | undefined {
	return endReason ?? signal ?? (exitCode === undefined ? undefined : `exit ${exitCode}`);
}

const withheldReasons = new Map([
	['base', 'not shared until the commit it started from is pushed'],
	['dirty', 'never shared, since it started from uncommitted work'],
	['stash', 'not shared, since it has lines from your stash'],
	['secret', 'not shared, since it seems to hold a secret'],
	['unscanned', 'not shared, since it is too large to scan for secrets'],
]);

const maxExcerptLines = 8;
const maxExcerptLength = 600;

/** The first lines of a long text. `git ait logs` has all of it. */
export function excerpt(text: string | undefined): string | undefined {
	const start = text?.split('\n').slice(0, maxExcerptLines).join('\n').slice(0, maxExcerptLength);
	return start === text ? text : `${start} …`;
}

/** Of many prompts, only the first two and the last two. */
function promptsToShow(prompts: readonly string[]): readonly string[] {
	if (prompts.length <= 5) {
		return prompts;
	}

	const first = prompts.slice(0, 2);
	const last = prompts.slice(-2);
	const hiddenCount = prompts.length - first.length - last.length;
	return [...first, `[${hiddenCount} more in git ait logs]`, ...last];
}

export function promptFields({prompts}: Pick<Attempt, 'prompts'>): Field[] {
	return promptsToShow(prompts).map((prompt, index) => [index === 0 ? 'Prompt' : 'Then', excerpt(prompt)]);
}

function describeTokens({usage}: Attempt): string {
	const amount = (value: number | undefined, label: string) =>
		value === undefined ? undefined : `${value.toLocaleString('en-US')} ${label}`;
	return [
		amount(usage?.inputTokens, 'in'),
		amount(usage?.cachedTokens, 'of them cached'),
		amount(usage?.outputTokens, 'out'),
	].filter(Boolean).join(', ');
}

function describeTools({toolCalls, filesRead = [], filesWritten = [], commandsRun = []}: Attempt): string | undefined {
	if (!toolCalls) {
		return undefined;
	}

	const files = `${count(filesRead.length, 'file')} read, ${filesWritten.length} written`;
	return `${count(toolCalls, 'call')}: ${files}, ${count(commandsRun.length, 'command')}`;
}

const describeAgent = ({agent, model, unwrapped}: Attempt) =>
	[agent, model, unwrapped && 'working in the checkout itself'].filter(Boolean).join(', ');

function describeRun(attempt: Attempt): string | undefined {
	const {startedAt} = attempt;
	if (!startedAt) {
		return undefined;
	}

	const started = `${localTime(startedAt)} (${age(startedAt)} ago)`;
	const timeTaken = duration(attempt);
	return [started, timeTaken && `took ${timeTaken}`, howItEnded(attempt)].filter(Boolean).join(', ');
}

export const originFields = (attempt: Attempt): Field[] => [
	['Agent', describeAgent(attempt)],
	['Command', excerpt(quoteCommand(attempt.command))],
	...promptFields(attempt),
	['Author', attempt.author],
	['Started', describeRun(attempt)],
	...attempt.checks.map((check): Field => ['Check', checkSummary(check)]),
];

export function sourceName({kind, id}: ContextSource): string {
	if (kind === 'file') {
		return id;
	}

	return kind === 'commit' ? shortOid(id) : shortId(id);
}

function describeRecalled({context}: Attempt): string {
	const names = context?.map(source => source.kind === 'file' ? source.id : `${source.kind} ${sourceName(source)}`);
	return someOf(names ?? [], 8);
}

function describeTask({task}: Attempt): string | undefined {
	if (!task) {
		return undefined;
	}

	const earlier = task.after.map(id => shortId(id));
	return earlier.length > 0 ? `#${task.number}, after ${someOf(earlier)}` : `#${task.number}`;
}

/** A review's findings are listed with the review. */
function describeLineComments({comments}: Attempt): string {
	const written = comments.filter(({isFinding}) => !isFinding);
	const open = written.filter(({isSent}) => !isSent);
	const sent = written.length > open.length ? [`${count(written.length - open.length, 'comment')} sent`] : [];
	return [...open.map(({path, line, text}) => `${path}:${line} ${excerpt(text)}`), ...sent].join('\n');
}

const teamworkFields = (attempt: Attempt): Field[] => [
	['Waiting', attempt.status === 'blocked' ? attempt.endReason : undefined],
	['Waiting', attempt.waiting && `It ${waitingPhrases[attempt.waiting]}.`],
	['Comment', attempt.comment],
	['On lines', describeLineComments(attempt)],
	['Review', reviewSummary(attempt)],
	['Needs you', attempt.needsPerson],
	['Scope', attempt.scope?.join(', ')],
	['Outside it', someOf(attempt.outOfScope ?? [])],
	['Task', describeTask(attempt)],
	['Issue', attempt.issue],
	['Proposed', attempt.pullRequest?.url],
	['Recalled', describeRecalled(attempt)],
];

const maxEvidenceShown = 12;

function describeEvidence(attempt: Attempt): string {
	const lines = evidenceOf(attempt).map(({name, kind, head, isStale}) => {
		const subject = kind === 'check' ? `output of ${oneLine(name)}` : oneLine(name);
		return isStale ? `${subject} (stale: of ${shortOid(head)})` : subject;
	});
	const hiddenCount = lines.length - maxEvidenceShown;
	return [...(hiddenCount > 0 ? [`[${hiddenCount} earlier]`] : []), ...lines.slice(-maxEvidenceShown)].join('\n');
}

const listCommits = (commits: readonly string[]) => someOf(commits.map(commit => shortOid(commit)), 6);

function describeLanding({unwrapped}: Attempt, {branch, commits, isFound}: Attempt['landings'][number]): string {
	if (isFound) {
		return `outside git ait; its change was found in ${listCommits(commits)}`;
	}

	if (unwrapped && branch === undefined) {
		return `as ${listCommits(commits)}`;
	}

	const target = branch ?? 'a detached HEAD';
	return commits.length > 0 ? `to ${target} as ${listCommits(commits)}` : `to ${target}, without a commit`;
}

/** Why the code is gone, or why other clones do not get it. */
function whyCodeIsMissing({status, facts}: Attempt): string | undefined {
	if (facts.isExpired) {
		return 'expired';
	}

	return facts.withheld && status !== 'discarded' ? withheldReasons.get(facts.withheld) : undefined;
}

function describeSharing({facts}: Attempt): string | undefined {
	if (facts.isHeld) {
		return 'stays in this clone until git ait import --share';
	}

	return facts.inPlace ? 'git ait push sends only the turns behind pushed lines' : undefined;
}

/** What there is to say of an attempt, as labelled raw text. A field with no value is left out. */
export function attemptFields(attempt: Attempt): Field[] {
	const {skipped} = attempt.facts;
	const fields: Field[] = [
		['Id', attempt.id],
		['Name', attempt.name],
		['Serving', attempt.url],
		...originFields(attempt),
		['Evidence', describeEvidence(attempt)],
		['Answer', excerpt(attempt.answer)],
		...teamworkFields(attempt),
		['Tools', describeTools(attempt)],
		['Tokens', describeTokens(attempt)],
		['Cost', dollars(attempt.usage?.costUsd)],
		['Base', shortOid(attempt.base) + (attempt.dirty ? ' (with uncommitted edits)' : '')],
		['Commits', listCommits(attempt.commits)],
		...attempt.parts.map((part): Field => ['Applied', `in part, ${describeLanding(attempt, part)}`]),
		...attempt.landings.map((landing): Field => ['Applied', describeLanding(attempt, landing)]),
		['Reason', attempt.discarded?.reason],
		['Workspace', attempt.workspace],
		['On disk', skipped?.length ? `${someOf(skipped)} (in no commit)` : undefined],
		['Code', whyCodeIsMissing(attempt)],
		['Sharing', describeSharing(attempt)],
		['Repository', sharedChangeLines(attempt).join('\n')],
	];
	return fields.filter(([, value]) => value);
}

const labelWidth = 10;

/** The later lines of a value start under its first line. */
function formatField(label: string, value: string, style: Style): string {
	const indent = `  ${' '.repeat(labelWidth)} `;
	return `  ${style('dim', label.padEnd(labelWidth))} ${printable(value).replaceAll('\n', `\n${indent}`)}`;
}

export const formatFields = (fields: readonly Field[], style: Style) =>
	fields.flatMap(([label, value]) => value ? [formatField(label, value, style)] : []);

const statusLetters = new Map([['added', 'A'], ['deleted', 'D'], ['renamed', 'R']]);

function fileLine({path, previousPath, status, additions, deletions}: FileChange, style: Style): string {
	const letter = statusLetters.get(status) ?? 'M';
	const name = previousPath ? `${previousPath} → ${path}` : path;
	const size = additions === undefined
		? style('dim', 'binary')
		: `${style('green', `+${additions}`)} ${style('red', `-${deletions ?? 0}`)}`;
	return `  ${letter} ${oneLine(name)}  ${size}`;
}

export function fileLines(attempt: Attempt, style: Style, limit: number): string[] {
	const shown = attempt.files.slice(0, limit).map(file => fileLine(file, style));
	const more = fileCount(attempt) - shown.length;
	return more > 0 ? [...shown, `  and ${count(more, 'more file')}`] : shown;
}

function headline(attempt: Attempt, style: Style): string {
	const id = style('yellow', attempt.shortId);
	const status = style(statusColour(standingOf(attempt)), oneLine(standingOf(attempt)));
	const title = style('bold', oneLine(attempt.intent.title));
	return `${id} ${status}  ${title}`;
}

const maxFilesShown = 200;

export function attemptDetails(attempt: Attempt, style: Style): string {
	const isChangeKnown = attempt.head !== undefined || fileCount(attempt) > 0;
	const sections = [
		[headline(attempt, style)],
		formatFields(attemptFields(attempt), style),
		isChangeKnown ? [changeSize(attempt), ...fileLines(attempt, style, maxFilesShown)] : [],
		nextLine(attempt, style),
	];
	return sections.filter(lines => lines.length > 0).map(lines => lines.join('\n')).join('\n\n');
}
