// An attempt's one-line status, which a person or its agent sets.
import {readCommits} from '../git/objects/cat-file.js';
import type {Attempt} from '../store/attempt.js';
import {amendAttempt} from '../store/records/append.js';
import type {EventDraft} from '../store/records/events.js';
import {firstLine} from '../system/text/printable.js';
import type {History} from './capture/own-history.js';
import {learnWorkspaceValues} from './capture/save-work.js';
import {titleFrom} from './conversation/record.js';
import type {Project} from './project.js';

const longestComment = 200;

/** An empty text clears it. The attempt may be running. */
export async function commentOn(project: Project, attempt: Attempt, text: string): Promise<Attempt> {
	await project.settings();
	learnWorkspaceValues(project, attempt);
	return amendAttempt(project.store, attempt, {events: [{type: 'commented', data: {text: await titleFrom(project, text)}}]});
}

const marked = /^\[(?:CHECKPOINT|COMPLETE|BLOCKED|NEEDS)(?::[^\]]*)?\]/u;

/** The status that the newest of an attempt's new commits gives in its subject, if one does. */
export async function commentsInCommits({repository, store}: Project, attempt: Attempt, {commits}: History): Promise<EventDraft[]> {
	const fresh = await readCommits(repository, commits.filter(oid => !attempt.commits.includes(oid)).slice(-100));
	const subject = fresh.map(({message}) => firstLine(message)).findLast(line => marked.test(line));
	const text = subject && await store.redactor.redact(subject);
	// A rebase makes old commits new again.
	const isKnown = attempt.events.slice(attempt.events.findLastIndex(({type}) => type === 'started')).some(event => event.type === 'commented' && event.data.text === text?.slice(0, longestComment));
	return text && !isKnown ? [{type: 'commented', data: {text: text.slice(0, longestComment)}}] : [];
}
