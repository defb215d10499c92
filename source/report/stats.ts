import type {Stats, Tally} from '../provenance/stats.js';
import {usageJson} from './attempt-json.js';
import type {Style} from './style.js';
import {table, type Column} from './table.js';

function ratio(part: number | undefined, whole: number | undefined): number | undefined {
	return part === undefined || !whole ? undefined : part / whole;
}

/** An attempt that is still running has had no chance to be applied. */
const applyRate = ({applied, attempts, running}: Tally) => ratio(applied, attempts - running);

const tallyJson = (tally: Tally) => ({
	attempts: tally.attempts,
	running: tally.running,
	applied: tally.applied,
	discarded: tally.discarded,
	applyRate: applyRate(tally) ?? null,
	usage: tally.usage ? usageJson(tally.usage) : null,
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

function withPercentage(amount: number | undefined, share: number | undefined): string {
	if (share === undefined) {
		return compact(amount);
	}

	const percentage = `${Math.round(share * 100)}%`;
	return `${compact(amount)} ${percentage.padStart('100%'.length)}`;
}

type Row = Stats['groups'][number];

const numberColumn = (title: string, text: (row: Row) => string): Column<Row> => ({title, text, alignRight: true});

const survivalRate = ({lines}: Tally) => ratio(lines?.surviving, lines?.landed);

export function statsTable({groups, total}: Stats, {style}: {style: Style}): string {
	const totalRow: Row = {...total, agent: 'Total', model: ''};
	const rows = groups.length > 1 ? [...groups, totalRow] : groups;
	const lineColumns = [
		numberColumn('LINES', row => compact(row.lines?.landed)),
		numberColumn('SURVIVING', row => withPercentage(row.lines?.surviving, survivalRate(row))),
	];
	const columns: Array<Column<Row>> = [
		{
			title: 'AGENT',
			text: row => row.agent,
			maxWidth: 16,
			colour: row => row === totalRow ? 'bold' : 'cyan',
		},
		{title: 'MODEL', text: row => row.model ?? '-', maxWidth: 30},
		numberColumn('ATTEMPTS', row => compact(row.attempts)),
		numberColumn('APPLIED', row => withPercentage(row.applied, applyRate(row))),
		numberColumn('TOKENS IN', row => compact(row.usage?.inputTokens)),
		numberColumn('OUT', row => compact(row.usage?.outputTokens)),
		...(total.lines ? lineColumns : []),
		// This empty last column lets the one before it align right.
		{title: '', text: () => ''},
	];
	// The table is not fitted to the screen, because a number that is cut short reads as a different number.
	return table(rows, columns, {columns: 0, style});
}
