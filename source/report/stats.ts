import type {Stats, Tally} from '../provenance/stats.js';
import type {Style} from './style.js';
import {table, type Column} from './table.js';

const ratio = (part: number | undefined, whole: number | undefined) => part === undefined || !whole ? undefined : part / whole;

/** An attempt that is still running has had no chance to be applied. */
const applyRate = ({applied, attempts, running}: Tally) => ratio(applied, attempts - running);

const tallyJson = (tally: Tally) => ({
	attempts: tally.attempts,
	running: tally.running,
	applied: tally.applied,
	discarded: tally.discarded,
	applyRate: applyRate(tally) ?? null,
	usage: tally.usage ? {inputTokens: tally.usage.inputTokens ?? null, cachedTokens: tally.usage.cachedTokens ?? null, outputTokens: tally.usage.outputTokens ?? null} : null,
	landedLines: tally.lines?.landed ?? null,
	survivingLines: tally.lines?.surviving ?? null,
});

export const statsJson = ({commit, groups, total}: Stats) => ({
	commit: commit ?? null,
	total: tallyJson(total),
	groups: groups.map(group => ({agent: group.agent, model: group.model ?? null, ...tallyJson(group)})),
});

function compact(amount: number | undefined): string {
	if (amount === undefined) {
		return '-';
	}

	return amount < 10_000 ? String(amount) : amount.toLocaleString('en-US', {notation: 'compact'});
}

const withShare = (amount: number | undefined, share: number | undefined) => share === undefined ? compact(amount) : `${compact(amount)} ${`${Math.round(share * 100)}%`.padStart(4)}`;

type Row = Stats['groups'][number];

const figure = (title: string, text: (row: Row) => string): Column<Row> => ({title, text, alignRight: true});

export function statsTable({groups, total}: Stats, {style}: {style: Style}): string {
	const rows: Row[] = groups.length > 1 ? [...groups, {...total, agent: 'Total', model: ''}] : groups;
	const lines = [figure('LINES', row => compact(row.lines?.landed)), figure('SURVIVING', ({lines}) => withShare(lines?.surviving, ratio(lines?.surviving, lines?.landed)))];
	// A figure cut to fit would be a wrong one. The empty last column lets the one before it align right.
	return table(rows, [
		{
			title: 'AGENT', text: row => row.agent, maxWidth: 16, colour: row => groups.includes(row) ? 'cyan' : 'bold',
		},
		{title: 'MODEL', text: row => row.model ?? '-', maxWidth: 30},
		figure('ATTEMPTS', row => compact(row.attempts)),
		figure('APPLIED', row => withShare(row.applied, applyRate(row))),
		figure('TOKENS IN', row => compact(row.usage?.inputTokens)),
		figure('OUT', row => compact(row.usage?.outputTokens)),
		...(total.lines ? lines : []),
		{title: '', text: () => ''},
	], {columns: 0, style});
}
