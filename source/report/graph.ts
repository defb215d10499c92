// Intents, their attempts, and the commits of each, as a tree.
import type {GraphAttempt, GraphCommit, GraphIntent} from '../attempts/graph.js';
import {checksVerdict, type Attempt} from '../store/attempt.js';
import {shortId} from '../store/refs/names.js';
import {oneLine} from '../system/text/printable.js';
import {shortOid} from '../system/text/wording.js';
import {attemptJson} from './attempt-json.js';
import {statusColour} from './style.js';
import {fit, type Display} from './table.js';
import {age, changeSize} from './wording.js';

export const graphJson = (intents: readonly GraphIntent[]) => intents.map(({id, title, attempts}) => ({
	id, title, attempts: attempts.map(({attempt, commits}) => ({attempt: attemptJson(attempt), commits})),
}));

// The cells that the rest of each kind of line may take. Its free text is cut to what remains.
const intentLineReserve = 9;
const attemptLineReserve = 23;
const commitLineReserve = 24;

const treeBranch = (isLast: boolean) => isLast ? '└─ ' : '├─ ';

function commitText({commit, subject, landed}: GraphCommit, {style, columns}: Display): string {
	const oid = style(landed ? 'magenta' : 'dim', shortOid(commit));
	const text = fit(subject ?? '(not in this clone)', columns - commitLineReserve);
	const mark = landed ? style('dim', ' (landed)') : '';
	return `${oid} ${text}${mark}`;
}

function attemptText(attempt: Attempt, {style, columns}: Display): string {
	const id = style('yellow', attempt.shortId);
	const status = style(statusColour(attempt.status), fit(attempt.status, 9));
	const facts = [
		attempt.agent,
		attempt.startedAt && `${age(attempt.startedAt)} ago`,
		attempt.head && changeSize(attempt),
		attempt.checks.length > 0 && `checks ${checksVerdict(attempt)}`,
	].filter(Boolean).join(', ');
	return `${id} ${status}  ${fit(facts, columns - attemptLineReserve)}`;
}

function attemptLines({attempt, commits}: GraphAttempt, isLast: boolean, screen: Display): string[] {
	const indent = isLast ? '   ' : '│  ';
	const commitLines = commits.map((commit, index) => {
		const branch = treeBranch(index === commits.length - 1);
		return screen.style('dim', indent + branch) + commitText(commit, screen);
	});
	return [screen.style('dim', treeBranch(isLast)) + attemptText(attempt, screen), ...commitLines];
}

function intentTree({id, title, attempts}: GraphIntent, screen: Display): string {
	const {style, columns} = screen;
	const heading = `${style('cyan', oneLine(shortId(id)))} ${style('bold', fit(title, columns - intentLineReserve))}`;
	const lines = attempts.flatMap((attempt, index) => attemptLines(attempt, index === attempts.length - 1, screen));
	return [heading, ...lines].join('\n');
}

export function graphText(intents: readonly GraphIntent[], screen: Display): string {
	return intents.map(intent => intentTree(intent, screen)).join('\n\n');
}
