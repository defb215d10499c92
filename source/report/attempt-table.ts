import type {Attempt} from '../store/attempt.js';
import {statusColour, type Style} from './style.js';
import {table} from './table.js';
import {age, fileCount, lineCounts} from './wording.js';

const compact = (amount: number) => amount < 1000 ? String(amount) : `${Math.round(amount / 1000)}k`;

function lines(attempt: Attempt): string {
	const {additions, deletions} = lineCounts(attempt);
	return fileCount(attempt) === 0 ? '' : `+${compact(additions)} -${compact(deletions)}`;
}

export const attemptTable = (attempts: readonly Attempt[], screen: {columns: number; style: Style}) => table(attempts, [
	{title: 'ID', text: attempt => attempt.shortId, colour: () => 'yellow'},
	{
		title: 'STATUS', text: attempt => attempt.status, colour: attempt => statusColour(attempt.status), maxWidth: 9,
	},
	{title: 'AGENT', text: attempt => attempt.agent, maxWidth: 11},
	{title: 'AGE', text: attempt => age(attempt.startedAt), alignRight: true},
	{
		title: 'FILES', text: attempt => attempt.head ? compact(fileCount(attempt)) : '', alignRight: true, maxWidth: 5,
	},
	{title: 'LINES', text: lines, maxWidth: 11},
	{title: 'INTENT', text: attempt => attempt.intent.title},
], screen);
