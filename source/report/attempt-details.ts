import type {FileChange} from '../git/commands/diff.js';
import {hasChanges, reviewSummary, type Attempt} from '../store/attempt.js';
import type {ContextSource} from '../store/records/event-data.js';
import {shortId} from '../store/refs/names.js';
import {oneLine, printable} from '../system/text/printable.js';
import {quoteCommand} from '../system/text/shell-quote.js';
import {count, someOf} from '../system/text/wording.js';
import {statusColour, type Style} from './style.js';
import {
	age, changeSize, duration, fileCount, localTime, shortOid,
} from './wording.js';

export type Field = [label: string, value: string | undefined];

export function howItEnded({exitCode, signal, endReason}: Attempt): string | undefined {
	return endReason ?? signal ?? (exitCode === undefined ? undefined : `exit ${exitCode}`);
}

const withheldReasons = new Map([
	['base', 'not shared until the commit it started from is pushed'],
	['dirty', 'never shared, since it started from uncommitted work'],
	['secret', 'not shared, since it seems to hold a secret'],
	['unscanned', 'not shared, since it is too large to scan for secrets'],
]);

/** The first lines of a long text. `logs` has all of it. */
function excerpt(text: string | undefined): string | undefined {
	const start = text?.split('\n').slice(0, 8).join('\n').slice(0, 600);
	return start === text ? text : `${start} …`;
}

function promptFields({prompts}: Attempt): Field[] {
	const shown = prompts.length > 5 ? [...prompts.slice(0, 2), `[${prompts.length - 4} more in git ait logs]`, ...prompts.slice(-2)] : prompts;
	return shown.map((prompt, index) => [index === 0 ? 'Prompt' : 'Then', excerpt(prompt)]);
}

function tokens({usage}: Attempt): string | undefined {
	const amount = (value: number | undefined, label: string) => value === undefined ? [] : [`${value.toLocaleString('en-US')} ${label}`];
	return [...amount(usage?.inputTokens, 'in'), ...amount(usage?.cachedTokens, 'of them cached'), ...amount(usage?.outputTokens, 'out')].join(', ');
}

const tools = ({toolCalls, filesRead = [], filesWritten = [], commandsRun = []}: Attempt) => toolCalls
	? `${count(toolCalls, 'call')}: ${count(filesRead.length, 'file')} read, ${filesWritten.length} written, ${count(commandsRun.length, 'command')}`
	: undefined;

export const originFields = (attempt: Attempt): Field[] => [
	['Agent', [attempt.agent, attempt.model, attempt.unwrapped && 'working in the checkout itself'].filter(Boolean).join(', ')],
	['Command', excerpt(quoteCommand(attempt.command))],
	...promptFields(attempt),
	['Author', attempt.author],
	['Started', attempt.startedAt && [`${localTime(attempt.startedAt)} (${age(attempt.startedAt)} ago)`, duration(attempt) && `took ${duration(attempt)}`, howItEnded(attempt)].filter(Boolean).join(', ')],
	...attempt.checks.map(({command, passed}): Field => ['Check', `${passed ? 'passed' : 'FAILED'}: ${command}`]),
];

export const sourceName = ({kind, id}: ContextSource) => kind === 'file' ? id : (kind === 'commit' ? shortOid(id) : shortId(id));

const teamworkFields = (attempt: Attempt): Field[] => [
	['Waiting', attempt.status === 'blocked' ? attempt.endReason : undefined],
	['Comment', attempt.comment],
	['Review', reviewSummary(attempt)],
	['Needs you', attempt.needsPerson],
	['Scope', attempt.scope?.join(', ')],
	['Outside it', someOf(attempt.outOfScope ?? [])],
	['Task', attempt.task && `#${attempt.task.number}${attempt.task.after.length > 0 ? `, after ${someOf(attempt.task.after.map(id => shortId(id)))}` : ''}`],
	['Issue', attempt.issue],
	['Proposed', attempt.pullRequest?.url],
	['Recalled', someOf(attempt.context?.map(source => source.kind === 'file' ? source.id : `${source.kind} ${sourceName(source)}`) ?? [], 8)],
];

/** What there is to say of an attempt, as labelled raw text. A field with no value is left out. */
export const attemptFields = (attempt: Attempt): Field[] => ([
	['Id', attempt.id],
	...originFields(attempt),
	['Answer', excerpt(attempt.answer)],
	...teamworkFields(attempt),
	['Tools', tools(attempt)],
	['Tokens', tokens(attempt)],
	['Base', shortOid(attempt.base) + (attempt.dirty ? ' (with uncommitted edits)' : '')],
	['Commits', someOf(attempt.commits.map(commit => shortOid(commit)), 6)],
	...attempt.landings.map(({branch, commits}): Field => ['Applied', `to ${branch ?? 'a detached HEAD'}${commits.length > 0 ? ` as ${someOf(commits.map(commit => shortOid(commit)), 6)}` : ', without a commit'}`]),
	['Reason', attempt.discarded?.reason],
	['Workspace', attempt.workspace],
	['On disk', attempt.facts.skipped?.length ? `${someOf(attempt.facts.skipped)} (in no commit)` : undefined],
	['Code', attempt.facts.isExpired ? 'expired' : (attempt.status === 'discarded' ? undefined : withheldReasons.get(attempt.facts.withheld ?? ''))],
] satisfies Field[]).filter(([, value]) => value);

export const formatFields = (fields: readonly Field[], style: Style) => fields.filter(([, value]) => value).map(([label, value]) =>
	`  ${style('dim', label.padEnd(10))} ${printable(value!).replaceAll('\n', `\n${' '.repeat(13)}`)}`);

const statusLetters = new Map([['added', 'A'], ['deleted', 'D'], ['renamed', 'R']]);

function fileLine({path, previousPath, status, additions, deletions}: FileChange, style: Style): string {
	const size = additions === undefined ? style('dim', 'binary') : `${style('green', `+${additions}`)} ${style('red', `-${deletions ?? 0}`)}`;
	return `  ${statusLetters.get(status) ?? 'M'} ${oneLine(previousPath ? `${previousPath} → ${path}` : path)}  ${size}`;
}

export function fileLines(attempt: Attempt, style: Style, limit: number): string[] {
	const shown = attempt.files.slice(0, limit).map(file => fileLine(file, style));
	const more = fileCount(attempt) - shown.length;
	return more > 0 ? [...shown, `  and ${count(more, 'more file')}`] : shown;
}

const headline = (attempt: Attempt, style: Style) =>
	`${style('yellow', attempt.shortId)} ${style(statusColour(attempt.status), oneLine(attempt.status))}  ${style('bold', oneLine(attempt.intent.title))}`;

/** The commands that make sense now. */
function nextCommands(attempt: Attempt): string[] {
	const commands = (...names: string[]) => names.map(name => `git ait ${name} ${attempt.shortId}`);
	if (attempt.facts.rebase) {
		return [...commands('open'), `git ait rebase ${attempt.shortId} --continue`];
	}

	switch (attempt.status) {
		case 'running': {
			return attempt.isLive ? commands('logs', 'checkpoints') : [];
		}

		case 'queued':
		case 'blocked':
		case 'applied': {
			return [];
		}

		case 'discarded': {
			return attempt.facts.isExpired ? [] : commands('recover');
		}

		default: {
			if (attempt.facts.owner) {
				return commands('recover');
			}

			return hasChanges(attempt) ? commands('diff', 'apply', 'discard') : commands('logs', attempt.conversationId ? 'resume' : 'discard');
		}
	}
}

export function nextLine(attempt: Attempt, style: Style): string[] {
	const commands = nextCommands(attempt);
	return commands.length > 0 ? [`${style('dim', 'Next:')} ${commands.join(style('dim', ' · '))}`] : [];
}

export const attemptDetails = (attempt: Attempt, style: Style) => [
	[headline(attempt, style)],
	formatFields(attemptFields(attempt), style),
	attempt.head ? [changeSize(attempt), ...fileLines(attempt, style, 200)] : [],
	nextLine(attempt, style),
].filter(lines => lines.length > 0).map(lines => lines.join('\n')).join('\n\n');
