// An agent can set its attempt's comment with a commit subject such as `[BLOCKED] Needs an API key`.
import {readCommits} from '../../git/objects/cat-file.js';
import type {Attempt} from '../../store/attempt.js';
import type {EventDraft} from '../../store/records/event-data.js';
import {firstLine} from '../../system/text/printable.js';
import type {Project} from '../project.js';
import type {History} from './own-history.js';

const statusTag = /^\[(?:CHECKPOINT|COMPLETE|BLOCKED|NEEDS)(?::[^\]]*)?\]/u;
const maxCommentLength = 200;
const maxCommitsRead = 100;

function wasSaidInThisRun({events}: Attempt, text: string): boolean {
	const runStart = events.findLastIndex(({type}) => type === 'started');
	return events.slice(runStart).some(event => event.type === 'commented' && event.data.text === text);
}

/** A `commented` event for the newest of an attempt's new commits that has a status in its subject, if one has. */
export async function commentsInCommits(project: Project, attempt: Attempt, history: History): Promise<EventDraft[]> {
	const newIds = history.commits.filter(oid => !attempt.commits.includes(oid));
	const newCommits = await readCommits(project.repository, newIds.slice(-maxCommitsRead));
	const subject = newCommits.map(({message}) => firstLine(message)).findLast(line => statusTag.test(line));
	if (!subject) {
		return [];
	}

	const redacted = await project.store.redactor.redact(subject);
	const text = redacted.slice(0, maxCommentLength);
	// A rebase gives old commits new ids, and must not repeat their comments.
	return text === '' || wasSaidInThisRun(attempt, text) ? [] : [{type: 'commented', data: {text}}];
}
