import type {Intent} from '../query/intents.js';
import type {Attempt} from '../store/attempt.js';
import {shortId} from '../store/refs/names.js';
import {oneLine} from '../system/text/printable.js';
import {formatFields, type Field} from './attempt-details.js';
import {statusColumn, attemptTable, tableRow} from './attempt-table.js';
import {statusColour} from './style.js';
import {table, type Display} from './table.js';

export const intentJson = (intent: Intent) => ({
	id: intent.id,
	shortId: shortId(intent.id),
	title: intent.title,
	description: intent.description ?? null,
	kind: intent.kind ?? null,
	tags: intent.tags ?? [],
	status: intent.status,
	reason: intent.closing?.reason ?? null,
	supersededBy: intent.closing?.by ?? null,
	attempts: intent.attempts.map(({id}) => id),
	author: intent.author ?? null,
	createdAt: intent.createdAt ?? null,
});

const labels = ({kind, tags = []}: Intent) => [kind, ...tags.map(tag => `#${tag}`)].filter(Boolean).join(' ');

export const intentTable = (intents: readonly Intent[], screen: Display) => table(intents, [
	{title: 'ID', text: ({id}) => shortId(id), colour: () => 'cyan'},
	statusColumn,
	{title: 'ATTEMPTS', text: ({attempts}) => String(attempts.length), alignRight: true},
	...(intents.some(intent => labels(intent) !== '') ? [{title: 'LABELS', text: labels, maxWidth: 20}] : []),
	{title: 'TITLE', text: ({title}) => title},
], screen);

const intentFields = (intent: Intent): Field[] => [
	['Id', intent.id],
	['About', intent.description],
	['Labels', labels(intent)],
	['Author', intent.author],
	['Reason', intent.closing?.reason],
	['Now', intent.closing?.by && shortId(intent.closing.by)],
];

export function intentDetails(intent: Intent, attempts: readonly Attempt[], screen: Display): string {
	const {style} = screen;
	const id = oneLine(shortId(intent.id));
	const status = style(statusColour(intent.status), intent.status);
	const headline = `${style('cyan', id)} ${status}  ${style('bold', oneLine(intent.title))}`;
	const fields = formatFields(intentFields(intent), style).join('\n');
	const attemptList = attempts.length > 0
		? attemptTable(attempts.map(attempt => tableRow(attempt)), screen)
		: `No attempts yet. Start one with: git ait run --intent ${id} -- COMMAND`;
	return [headline, fields, attemptList].join('\n\n');
}
