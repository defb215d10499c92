// Markdown for a forge. Whatever a person or an agent wrote is in code, where it can mention nobody and link nowhere.
import {filesToRead, shareRows, sizeOf} from '../../provenance/shares.js';
import type {PublicContribution, PublicSummary} from '../../sharing/public-summary.js';
import {checkSummary} from '../../store/attempt.js';
import {oneLine, printable} from '../../system/text/printable.js';
import {count, dollars, shortOid} from '../../system/text/wording.js';

const shortestFence = 3;
const maxBlockLength = 10_000;
const maxInlineLength = 100;

/** GitHub takes 65,536 characters in all. */
const maxAttemptsLength = 45_000;

/** Puts text in a code fence that it cannot end. */
export function fenced(text: string): string {
	const shown = printable(text);
	const backtickRuns = shown.match(/`+/gu) ?? [];
	const fence = '`'.repeat(Math.max(shortestFence, ...backtickRuns.map(run => run.length + 1)));
	return `${fence}text\n${shown}\n${fence}`;
}

/** A bar would end the cell of a table. */
export const inlineCode = (text: string) =>
	`\`${oneLine(text).replaceAll(/[`|\\]/gu, '').slice(0, maxInlineLength).trim() || '?'}\``;

function block(text: string | undefined): string[] {
	if (!text) {
		return [];
	}

	return [fenced(text.length > maxBlockLength ? `${text.slice(0, maxBlockLength)} …` : text)];
}

function attemptSection({shortId, agent, model, lines, details}: PublicContribution): string {
	const author = inlineCode([agent, model].filter(Boolean).join(', '));
	const facts = [count(lines, 'line'), dollars(details?.costUsd)].filter(Boolean).join(', ');
	const heading = `#### \`${shortId}\` by ${author}: ${facts}`;
	if (!details) {
		return `${heading}\n\nIts prompts are not shared.`;
	}

	const {title = '', prompts, checks, review} = details;
	const asked = prompts[0]?.startsWith(title) ? prompts : [title, ...prompts];
	const checkLines = checks.map(check => checkSummary(check));
	const findings = [...checkLines, ...(review ? [`Review: ${review}`] : [])];
	return [heading, ...block(asked.join('\n\nThen: ')), ...block(findings.join('\n'))].join('\n\n');
}

function attemptSections(contributions: readonly PublicContribution[]): string[] {
	const sections: string[] = [];
	let length = 0;
	for (const [index, contribution] of contributions.entries()) {
		const section = attemptSection(contribution);
		length += section.length;
		if (length > maxAttemptsLength) {
			return [...sections, `And ${count(contributions.length - index, 'more attempt')}.`];
		}

		sections.push(section);
	}

	return sections;
}

export function rangeMarkdown(summary: PublicSummary): string {
	const {base, head} = summary;
	const rows = shareRows(summary).map(({agent, lines, percent}) =>
		`| ${agent === undefined ? 'people, or not recorded' : inlineCode(agent)} | ${lines} | ${percent}% |`);
	const files = filesToRead(summary).map(file => oneLine(file));
	return [
		'### Who wrote this',
		`\`${shortOid(base)}..${shortOid(head)}\` ${sizeOf(summary)}.`,
		...(rows.length > 0 ? [['| Written by | Lines | Share |', '|---|--:|--:|', ...rows].join('\n')] : []),
		...attemptSections(summary.contributions),
		...(files.length > 0 ? ['#### Read first', ...block(files.join('\n'))] : []),
	].join('\n\n');
}
