import type {StartingPoint} from '../attempts/run/starting-point.js';
import type {RunResult} from '../attempts/run/supervise.js';
import type {Attempt} from '../store/attempt.js';
import {waitingPhrases} from '../store/live.js';
import {oneLine} from '../system/text/printable.js';
import {count, someOf, shortOid} from '../system/text/wording.js';
import {fileLines, howItEnded} from './attempt-details.js';
import {sharedChangeLines} from './shared-changes.js';
import {statusColour, type Style} from './style.js';
import {changeSize, duration} from './wording.js';

const maxFilesShown = 5;
const maxSharedChangesShown = 8;

function describeStart({base, isDirty, status}: StartingPoint): string {
	const {head, branch, upstream, behind} = status;
	// The base of a dirty start is a snapshot on top of HEAD, and HEAD is the commit that the user knows.
	const isAtHead = head !== undefined && (isDirty || base === head);
	if (!isAtHead) {
		return shortOid(base);
	}

	const commit = branch ? `${oneLine(branch)} (${shortOid(head)})` : shortOid(head);
	const edits = isDirty ? ' with your uncommitted edits' : '';
	const lag = upstream !== undefined && behind > 0 ? `, ${count(behind, 'commit')} behind ${oneLine(upstream)}` : '';
	return `${commit}${edits}${lag}`;
}

export function startLine(attempt: Attempt, start: StartingPoint, style: Style): string {
	return style('dim', `Attempt ${attempt.shortId} starts from ${describeStart(start)}`);
}

/** What a person should know before they apply an attempt. */
export function cautions(attempt: Attempt): string[] {
	const {facts: {skipped, secrets}, outOfScope} = attempt;
	const lines = sharedChangeLines(attempt, maxSharedChangesShown);
	if (attempt.refusedTools.length > 0) {
		lines.push(`The agent was refused the use of its tools: ${someOf(attempt.refusedTools)}`);
	}

	if (outOfScope) {
		lines.push(`Outside its scope: ${someOf(outOfScope)}`);
	}

	if (skipped) {
		lines.push(`In no commit, and kept on disk (too large, unreadable, or another repository): ${someOf(skipped)}`);
	}

	if (secrets) {
		lines.push(`A secret seems to be in ${someOf(secrets)}. The code is stored as it is, and is not shared.`);
	}

	return lines;
}

function headline(attempt: Attempt, style: Style): string {
	const word = attempt.waiting ? 'waiting' : attempt.outcome;
	const outcome = style(statusColour(word), oneLine(word));
	const ending = attempt.outcome === 'succeeded' ? undefined : howItEnded(attempt);
	const waitsFor = attempt.waiting && `it ${waitingPhrases[attempt.waiting]}`;
	const details = [waitsFor, ending, duration(attempt)].filter(Boolean).join(', ');
	const inBrackets = details === '' ? '' : ` (${oneLine(details)})`;
	return `${style('yellow', attempt.shortId)} ${outcome}${inBrackets}: ${changeSize(attempt)}`;
}

function checkLine({command, passed}: Attempt['checks'][number], style: Style): string {
	const verdict = passed ? style('green', 'passed') : style('red', 'failed');
	return `Check ${verdict}: ${oneLine(command)}`;
}

/** An attempt's outcome and change in a few lines. */
export function outcomeLines(attempt: Attempt, style: Style): string[] {
	return [
		headline(attempt, style),
		...fileLines(attempt, style, maxFilesShown),
		...attempt.checks.map(check => checkLine(check, style)),
		...cautions(attempt).map(line => style('yellow', line)),
	];
}

export function runSummary({attempt, editedMeanwhile}: RunResult, style: Style): string[] {
	const lines = outcomeLines(attempt, style);
	if (editedMeanwhile.length > 0) {
		const warning = `Your checkout changed during the run: ${someOf(editedMeanwhile, 3)}.`;
		lines.push(style('yellow', `${warning} If that was not you, the command wrote outside its workspace.`));
	}

	return lines;
}
