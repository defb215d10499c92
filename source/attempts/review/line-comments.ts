// Comments on lines of an attempt's code: writing one, finding where each stands by now, and sending them to the agent.
import {readObjects} from '../../git/objects/cat-file.js';
import type {Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {amendAttempt} from '../../store/records/append.js';
import type {EventDraft} from '../../store/records/event-data.js';
import type {LineComment} from '../../store/records/fold-comments.js';
import {Failure, usageFailure} from '../../system/failure.js';
import {commonRuns} from '../../system/text/common-runs.js';
import {oneLine, printable} from '../../system/text/printable.js';
import {count} from '../../system/text/wording.js';
import {rangeToReview, type Range} from '../diff-range.js';
import type {Project} from '../project.js';

export type Place = {path: string; line: number; isRemoved?: boolean};

/** `line` is where it stands now, and `code` is the line as its writer saw it. */
export type PlacedComment = LineComment & {code: string | undefined; isOutdated: boolean};

const maxCommentLength = 4000;
const maxCodeLength = 500;
const maxFileBytes = 8 * 1024 * 1024;

/** A prompt is one argument, and Linux refuses an argument of 128 KiB. */
const maxPromptLength = 30_000;

async function readLines(repository: Repository, version: string, path: string): Promise<string[] | undefined> {
	// Git would take such a path to start from its own folder, and give up.
	const names = /^\.\.?(?:\/|$)/u.test(path) ? [] : [`${version}:${path}`];
	const [file] = await readObjects(repository, names, maxFileBytes);
	return file?.type === 'blob' ? file.content?.toString().match(/[^\n]*\n|[^\n]+/gu) ?? [] : undefined;
}

/** In a file that the attempt deletes, the line is one of the old version. */
export async function findPlace(repository: Repository, range: Range, path: string, line: number): Promise<Place> {
	const kept = await readLines(repository, range.to, path);
	const lines = kept ?? await readLines(repository, range.from, path);
	if (!lines) {
		throw new Failure(`The attempt has no file ${oneLine(path)}.`);
	}

	if (line > lines.length) {
		throw new Failure(`${oneLine(path)} has only ${count(lines.length, 'line')} in the attempt.`);
	}

	return {path, line, isRemoved: kept ? undefined : true};
}

/** `range` is the change that the person is looking at. An empty text withdraws the open comments on the line. */
export async function commentOnLine(
	{store}: Project,
	attempt: Attempt,
	{range, place, text}: {range: Range; place: Place; text: string},
): Promise<Attempt> {
	if (text.length > maxCommentLength) {
		throw usageFailure(`A comment has at most ${maxCommentLength} characters, and this one has ${text.length}.`);
	}

	const data = {...place, version: place.isRemoved ? range.from : range.to, text: text.trim()};
	return amendAttempt(store, attempt, {events: [{type: 'line-commented', data}]});
}

/** Where a line is in a later version of its file. One that has changed since is placed where it used to be. */
function followLine(before: readonly string[], after: readonly string[], line: number) {
	const index = line - 1;
	const run = commonRuns(before, after).findLast(({first}) => first <= index) ?? {first: 0, second: 0, length: 0};
	const isOutdated = index >= run.first + run.length;
	const now = run.second + Math.min(index - run.first, run.length) + 1;
	return {line: Math.max(Math.min(now, after.length), 1), isOutdated};
}

/** The comments as they stand in a range, whose code may have changed since they were written. */
export async function placeComments(
	repository: Repository,
	comments: readonly LineComment[],
	range: Range,
): Promise<PlacedComment[]> {
	const placed: PlacedComment[] = [];
	for (const comment of comments) {
		const {path, line, version, isRemoved} = comment;
		const now = await readLines(repository, isRemoved ? range.from : range.to, path) ?? [];
		const then = await readLines(repository, version, path) ?? now;
		placed.push({...comment, ...followLine(then, now, line), code: then[line - 1]?.trimEnd()});
	}

	return placed;
}

function describeComment({path, line, code, text, isRemoved, isOutdated}: PlacedComment): string {
	const remark = isRemoved ? ' (a line that you removed)' : ' (the line has changed since)';
	const place = `${path}:${line}${isRemoved ?? isOutdated ? remark : ''}`;
	const quote = code?.trim() ? [`> ${code.slice(0, maxCodeLength)}`] : [];
	return printable([place, ...quote, text].join('\n'));
}

export const openComments = ({comments}: Attempt) => comments.filter(({isSent}) => !isSent);

/** The prompt with an attempt's open comments after `opening`, and the event that marks them sent. */
export async function promptWithComments(
	project: Project,
	attempt: Attempt,
	opening = 'Address these review comments.',
): Promise<{prompt: string; sent: EventDraft}> {
	const open = openComments(attempt);
	if (open.length === 0) {
		throw new Failure(`${attempt.shortId} has no open comments.`, {
			hint: `To write one: git ait comment ${attempt.shortId} --at FILE:LINE TEXT`,
		});
	}

	let prompt = opening;
	const ids: string[] = [];
	for (const comment of await placeComments(project.repository, open, await rangeToReview(project, attempt))) {
		if (ids.length === 0 || prompt.length < maxPromptLength) {
			prompt += `\n\n${describeComment(comment)}`;
			ids.push(comment.id);
		}
	}

	if (ids.length < open.length) {
		project.notify(`Only ${ids.length} of ${open.length} comments fit into one prompt. The others stay open.`);
	}

	return {prompt, sent: {type: 'comments-sent', data: {comments: ids}}};
}
