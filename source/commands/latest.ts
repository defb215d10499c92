// `latest` is the attempt that was started last. A person who has since gone back to an older one may mean that.
import process from 'node:process';
import {openAttempt} from '../attempts/open-project.js';
import type {Project} from '../attempts/project.js';
import {openRepository} from '../git/repository.js';
import type {Output} from '../report/output.js';
import {workedAt, type Attempt} from '../store/attempt.js';
import {readSummaries} from '../store/cache/summaries.js';
import {shortId} from '../store/refs/names.js';
import {Failure} from '../system/failure.js';
import {askYesOrNo, canAsk} from '../system/terminal/ask.js';
import {isInForeground} from '../system/terminal/job-control.js';
import {oneLine} from '../system/text/printable.js';
import {readMarker} from '../workspace/markers.js';

async function confirmLatest({store}: Project, latest: Attempt): Promise<void> {
	const since = workedAt(latest);
	const {summaries} = await readSummaries(store, ['isOwn', 'status', 'title', 'workedAt'], {
		where: other => other.isOwn && other.id !== latest.id && other.workedAt > since,
	});
	const undecided = summaries.filter(({status}) => status !== 'applied' && status !== 'discarded');
	const [other] = undecided.toSorted((a, b) => b.workedAt - a.workedAt);
	if (!other) {
		return;
	}

	const question = [
		`latest is the attempt that was started last: ${latest.shortId} (${oneLine(latest.intent.title)}).`,
		`But ${shortId(other.id)} (${oneLine(other.title)}) was worked on more recently.`,
		`Go on with ${latest.shortId}?`,
	];
	if (!await askYesOrNo(question.join('\n'))) {
		throw new Failure(`Nothing was changed. For the other one, write ${shortId(other.id)} in place of latest.`);
	}
}

/** Opens the attempt that a command is about to change. On a terminal, it asks first if `latest` is in doubt. */
export async function openAttemptToChange(name: string, output: Output): Promise<{project: Project; attempt: Attempt}> {
	const opened = await openAttempt(name, output.note);
	if (name.toLowerCase() === 'latest' && output.format === 'text' && canAsk() && isInForeground()) {
		await confirmLatest(opened.project, opened.attempt);
	}

	return opened;
}

/** The attempt whose workspace or run this is, or else the latest. */
export async function impliedAttempt(): Promise<string> {
	return readMarker(await openRepository(), 'attempt') ?? process.env.AIT_ATTEMPT_ID ?? 'latest';
}
