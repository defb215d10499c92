// The Markdown that describes an attempt in its pull request.
import {reviewSummary, type Attempt} from '../../store/attempt.js';
import {printable, oneLine} from '../../system/text/printable.js';
import type {Forge} from './forge.js';
import {issueName} from './issues.js';

const maxSectionLength = 10_000;
const shortestFence = 3;

/** Puts text in a code fence that it cannot end. There it can mention nobody and close no issue. */
export function fenced(text: string): string {
	const backtickRuns = text.match(/`+/gu) ?? [];
	const fence = '`'.repeat(Math.max(shortestFence, ...backtickRuns.map(run => run.length + 1)));
	return `${fence}text\n${printable(text)}\n${fence}`;
}

const section = (heading: string, text: string) => `### ${heading}\n\n${fenced(text)}`;

function intentText({intent, prompt = intent.title}: Attempt): string {
	const shownPrompt = prompt.slice(0, maxSectionLength);
	return prompt.startsWith(intent.title) ? shownPrompt : `${intent.title}\n\n${shownPrompt}`;
}

export function describePullRequest(forge: Forge, attempt: Attempt): string {
	const {id, checks, issue, agent, model} = attempt;
	const paragraphs = [section('Intent', intentText(attempt))];
	if (checks.length > 0) {
		const lines = checks.map(({command, passed}) => `${passed ? 'passed' : 'FAILED'}: ${command}`);
		paragraphs.push(section('Checks', lines.join('\n')));
	}

	const review = reviewSummary(attempt);
	if (review !== undefined) {
		paragraphs.push(section('Review', review.slice(0, maxSectionLength)));
	}

	const author = oneLine([agent, model].filter(Boolean).join(', ')).replaceAll('`', '');
	paragraphs.push(`Attempt \`${id}\`, by \`${author}\`.`);
	const closedIssue = issue ? issueName(forge, issue) : undefined;
	if (closedIssue !== undefined) {
		paragraphs.push(`Closes ${closedIssue}`);
	}

	return paragraphs.join('\n\n');
}
