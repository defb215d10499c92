// What `why BASE..HEAD` prints.
import type {Contribution, RangeSummary} from '../provenance/range.js';
import {
	agentLinesOf, filesToRead, percentOf, shareRows, sizeOf,
} from '../provenance/shares.js';
import {checkSummary} from '../store/attempt.js';
import {oneLine} from '../system/text/printable.js';
import {count, dollars, shortOid} from '../system/text/wording.js';
import {formatFields, promptFields, type Field} from './attempt-details.js';
import {attemptJson} from './attempt-json.js';
import type {Style} from './style.js';

export function rangeJson(summary: RangeSummary) {
	const {base, head, commitCount, addedLines, agents, contributions, files} = summary;
	return {
		base,
		head,
		commits: commitCount,
		addedLines,
		agentLines: agentLinesOf(summary),
		percent: percentOf(agentLinesOf(summary), addedLines),
		agents: agents.map(row => ({...row, percent: percentOf(row.lines, addedLines)})),
		attempts: contributions.map(({attempt, lines, prompts}) => ({...attemptJson(attempt), prompts, lines})),
		files,
	};
}

function contributionLines({attempt, lines, prompts}: Contribution, style: Style): string[] {
	const {shortId, intent, agent, model, checks, usage} = attempt;
	const fields: Field[] = [
		['Agent', [agent, model].filter(Boolean).join(', ')],
		['Wrote', count(lines, 'line')],
		...promptFields({prompts}),
		...checks.map((check): Field => ['Check', checkSummary(check)]),
		['Cost', dollars(usage?.costUsd)],
	];
	return [`${style('yellow', shortId)} ${style('bold', oneLine(intent.title))}`, ...formatFields(fields, style)];
}

export function rangeText(summary: RangeSummary, style: Style): string {
	const {base, head, contributions} = summary;
	const shares = shareRows(summary).map(({agent = 'people, or not recorded', lines, percent}) =>
		`  ${`${percent}%`.padStart(4)}  ${oneLine(agent)} ${style('dim', `(${count(lines, 'line')})`)}`);
	const files = filesToRead(summary).map(file => `  ${oneLine(file)}`);
	const sections = [
		[`${shortOid(base)}..${shortOid(head)} ${sizeOf(summary)}.`, ...shares],
		...contributions.map(contribution => contributionLines(contribution, style)),
		...(files.length > 0 ? [[style('bold', 'Read first'), ...files]] : []),
	];
	return sections.map(lines => lines.join('\n')).join('\n\n');
}
