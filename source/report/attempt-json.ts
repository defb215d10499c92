// Scripts depend on this shape. Fields may be added, never renamed or removed. What is not known is null.
import type {FileChange} from '../git/commands/diff.js';
import {currentReview, evidenceOf, type Attempt} from '../store/attempt.js';
import {sharedChangesJson} from './shared-changes.js';

export const fileJson = ({path, status, previousPath, additions, deletions}: FileChange) => ({
	path,
	status,
	additions: additions ?? null,
	deletions: deletions ?? null,
	...(previousPath !== undefined && {previousPath}),
});

export const usageJson = ({inputTokens, cachedTokens, outputTokens, costUsd}: NonNullable<Attempt['usage']>) => ({
	inputTokens: inputTokens ?? null,
	cachedTokens: cachedTokens ?? null,
	outputTokens: outputTokens ?? null,
	// A sum of prices has rounding errors far down.
	...(costUsd !== undefined && {costUsd: Number(costUsd.toFixed(9))}),
});

const conversationJson = (attempt: Attempt) => ({
	usage: attempt.usage ? usageJson(attempt.usage) : null,
	conversationId: attempt.conversationId ?? null,
	prompts: attempt.prompts,
	answer: attempt.answer ?? null,
	toolCalls: attempt.toolCalls ?? null,
	refusedTools: attempt.refusedTools,
	filesRead: attempt.filesRead ?? null,
	filesWritten: attempt.filesWritten ?? null,
	commandsRun: attempt.commandsRun ?? null,
});

const teamworkJson = (attempt: Attempt) => ({
	context: attempt.context ?? null,
	comment: attempt.comment ?? null,
	comments: attempt.comments.map(({path, line, text, isSent, isRemoved = false, author}) => ({
		path, line, text, sent: isSent, removed: isRemoved, author: author ?? null,
	})),
	scope: attempt.scope ?? null,
	outOfScope: attempt.outOfScope ?? [],
	task: attempt.task ? {number: attempt.task.number, after: attempt.task.after} : null,
	issue: attempt.issue ?? null,
	review: attempt.review ? {...attempt.review, current: currentReview(attempt) !== undefined} : null,
	needsPerson: attempt.needsPerson ?? null,
	pullRequest: attempt.pullRequest ?? null,
	endReason: attempt.endReason ?? null,
});

const landingsJson = (landings: Attempt['landings']) =>
	landings.map(({branch, commits, time}) => ({branch: branch ?? null, commits, time}));

function activityOf({isLive, waiting}: Attempt) {
	if (waiting) {
		return 'waiting';
	}

	return isLive ? 'working' : null;
}

export const attemptJson = (attempt: Attempt) => ({
	id: attempt.id,
	shortId: attempt.shortId,
	name: attempt.name ?? null,
	intent: attempt.intent,
	agent: attempt.agent,
	model: attempt.model ?? null,
	prompt: attempt.prompt ?? null,
	command: attempt.command,
	status: attempt.status,
	activity: activityOf(attempt),
	exitCode: attempt.exitCode ?? null,
	signal: attempt.signal ?? null,
	base: attempt.base,
	head: attempt.head ?? null,
	commits: attempt.commits,
	files: attempt.files.map(file => fileJson(file)),
	omittedFiles: attempt.omittedFiles ?? 0,
	skippedFiles: attempt.facts.skipped ?? [],
	sharedChanges: sharedChangesJson(attempt),
	checks: attempt.checks.map(({command, passed}) => ({command, passed})),
	url: attempt.url ?? null,
	evidence: evidenceOf(attempt).map(({name, kind, head, isStale, isShared, time}) => ({
		name, kind, head, stale: isStale, shared: isShared, time,
	})),
	...conversationJson(attempt),
	...teamworkJson(attempt),
	unwrapped: attempt.unwrapped ?? false,
	dirty: attempt.dirty ?? false,
	landings: landingsJson(attempt.landings),
	partialLandings: landingsJson(attempt.parts),
	discardReason: attempt.discarded?.reason ?? null,
	workspace: attempt.workspace ?? null,
	author: attempt.author ?? null,
	startedAt: attempt.startedAt ?? null,
	endedAt: attempt.endedAt ?? null,
});
