import type {StartingPoint} from '../attempts/run/starting-point.js';
import type {RunResult} from '../attempts/run/supervise.js';
import type {Attempt} from '../store/attempt.js';
import {oneLine} from '../system/text/printable.js';
import {count, someOf} from '../system/text/wording.js';
import {fileLines, howItEnded} from './attempt-details.js';
import {statusColour, type Style} from './style.js';
import {changeSize, duration, shortOid} from './wording.js';

export function startLine(attempt: Attempt, {base, isDirty, status}: StartingPoint, style: Style): string {
	const isAtHead = isDirty || base === status.head;
	const commit = shortOid(isDirty ? status.head! : base);
	const from = isAtHead && status.branch ? `${oneLine(status.branch)} (${commit})` : commit;
	const behind = isAtHead && status.behind > 0 ? `, ${count(status.behind, 'commit')} behind ${oneLine(status.upstream ?? '')}` : '';
	return style('dim', `Attempt ${attempt.shortId} starts from ${from}${isDirty ? ' with your uncommitted edits' : ''}${behind}`);
}

/** What a person should know before they apply an attempt. */
export function cautions({facts: {skipped, secrets}, outOfScope}: Attempt): string[] {
	return [
		...(outOfScope ? [`Outside its scope: ${someOf(outOfScope)}`] : []),
		...(skipped ? [`In no commit, and kept on disk (too large, unreadable, or another repository): ${someOf(skipped)}`] : []),
		...(secrets ? [`A secret seems to be in ${someOf(secrets)}. The code is stored as it is, and is not shared.`] : []),
	];
}

/** An attempt's outcome and change in a few lines. */
export function outcomeLines(attempt: Attempt, style: Style): string[] {
	const how = [attempt.outcome === 'succeeded' ? undefined : howItEnded(attempt), duration(attempt)].filter(Boolean).join(', ');
	return [
		`${style('yellow', attempt.shortId)} ${style(statusColour(attempt.outcome), oneLine(attempt.outcome))}${how && ` (${oneLine(how)})`}: ${changeSize(attempt)}`,
		...fileLines(attempt, style, 5),
		...attempt.checks.map(({command, passed}) => `Check ${passed ? style('green', 'passed') : style('red', 'failed')}: ${oneLine(command)}`),
		...cautions(attempt).map(line => style('yellow', line)),
	];
}

export function runSummary({attempt, start, isResumed, editedMeanwhile}: RunResult, style: Style): string[] {
	const leftBehind = start.isDirty || isResumed ? [] : start.status.entries.map(entry => entry.path);
	return [
		...outcomeLines(attempt, style),
		...(leftBehind.length > 0 ? [`Your uncommitted edits (${someOf(leftBehind, 2)}) were left behind; --dirty brings them along.`] : []),
		...(editedMeanwhile.length > 0 ? [style('yellow', `Your checkout changed during the run: ${someOf(editedMeanwhile, 3)}. If that was not you, the command wrote outside its workspace.`)] : []),
	];
}
