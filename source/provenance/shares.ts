// The figures of a range, as people read them.
import {count} from '../system/text/wording.js';
import type {RangeSummary} from './range.js';

type Figures = Omit<RangeSummary, 'contributions'>;

const maxFilesToRead = 10;

export const percentOf = (lines: number, total: number) => total === 0 ? 0 : Math.round(100 * lines / total);

export const agentLinesOf = ({agents}: Figures) => agents.reduce((sum, {lines}) => sum + lines, 0);

export const sizeOf = ({addedLines, commitCount}: Figures) =>
	`adds ${count(addedLines, 'line')} in ${count(commitCount, 'commit')}`;

/** A row for each agent, and one with no agent for all other lines. */
export function shareRows(figures: Figures) {
	const {agents, addedLines} = figures;
	const rest = {agent: undefined, lines: addedLines - agentLinesOf(figures)};
	return [...agents, rest]
		.filter(({lines}) => lines > 0)
		.map(row => ({...row, percent: percentOf(row.lines, addedLines)}));
}

export function filesToRead({files}: Figures): string[] {
	const byAgents = files.filter(({agentLines}) => agentLines > 0);
	const lines = byAgents.slice(0, maxFilesToRead).map(({path, addedLines, agentLines}) =>
		`${path}: ${agentLines} of ${count(addedLines, 'added line')} by agents`);
	const hiddenCount = byAgents.length - lines.length;
	return hiddenCount > 0 ? [...lines, `and ${count(hiddenCount, 'more file')}`] : lines;
}
