import type {CommitMatch} from '../query/search.js';
import {isDecided, type Attempt} from '../store/attempt.js';
import {fileCount, lineCounts} from '../store/records/file-list.js';
import {shortId} from '../store/refs/names.js';
import {shortOid} from '../system/text/wording.js';
import {maxStandingLength, standingOf} from './standing.js';
import {statusColour} from './style.js';
import {table, type Display} from './table.js';
import {age, inThousands} from './wording.js';

function changedLines(attempt: Attempt): string {
	const {additions, deletions} = lineCounts(attempt);
	return fileCount(attempt) === 0 ? '' : `+${inThousands(additions)} -${inThousands(deletions)}`;
}

/** A comment is shown only until the attempt is applied or discarded. */
function titleWithComment(attempt: Attempt): string {
	const {name, intent, comment, url} = attempt;
	const named = name === undefined ? intent.title : `${name}: ${intent.title}`;
	// The address comes first, since the end of a line may be cut.
	const title = url === undefined ? named : `${url} ${named}`;
	return comment && !isDecided(attempt) ? `${title} · ${comment}` : title;
}

export const tableRow = (attempt: Attempt) => ({
	id: attempt.shortId,
	status: standingOf(attempt),
	agent: attempt.agent,
	age: age(attempt.startedAt),
	files: attempt.head !== undefined || fileCount(attempt) > 0 ? inThousands(fileCount(attempt)) : '',
	lines: changedLines(attempt),
	intent: titleWithComment(attempt),
});

export const statusColumn = {
	title: 'STATUS',
	text: ({status}: {status: string}) => status,
	colour: ({status}: {status: string}) => statusColour(status),
	maxWidth: maxStandingLength,
};

export const attemptTable = (rows: ReadonlyArray<ReturnType<typeof tableRow>>, screen: Display) => table(rows, [
	{title: 'ID', text: row => row.id, colour: () => 'yellow'},
	statusColumn,
	{title: 'AGENT', text: row => row.agent, maxWidth: 11},
	{title: 'AGE', text: row => row.age, alignRight: true},
	{
		title: 'FILES', text: row => row.files, alignRight: true, maxWidth: 5,
	},
	{title: 'LINES', text: row => row.lines, maxWidth: 11},
	{title: 'INTENT', text: row => row.intent},
], screen);

export const commitTable = (matches: readonly CommitMatch[], screen: Display) => table(matches, [
	{title: 'COMMIT', text: ({commit}) => shortOid(commit)},
	{title: 'ATTEMPT', text: ({attempt}) => shortId(attempt), colour: () => 'yellow'},
	statusColumn,
	{title: 'AGENT', text: ({agent}) => agent, maxWidth: 11},
	{title: 'INTENT', text: ({intent}) => intent.title},
], screen);
