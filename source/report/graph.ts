// Intents, their attempts, and the commits of each, as a tree.
import type {GraphIntent} from '../attempts/graph.js';
import {checksVerdict} from '../store/attempt.js';
import {shortId} from '../store/refs/names.js';
import {oneLine} from '../system/text/printable.js';
import {attemptJson} from './attempt-json.js';
import {statusColour} from './style.js';
import {fit, type Display} from './table.js';
import {age, changeSize, shortOid} from './wording.js';

export const graphJson = (intents: readonly GraphIntent[]) => intents.map(({id, title, attempts}) => ({
	id, title, attempts: attempts.map(({attempt, commits}) => ({attempt: attemptJson(attempt), commits})),
}));

export function graphText(intents: readonly GraphIntent[], {style, columns}: Display): string {
	const branch = (isLast: boolean) => isLast ? '└─ ' : '├─ ';
	return intents.map(({id, title, attempts}) => [
		`${style('cyan', oneLine(shortId(id)))} ${style('bold', fit(title, columns - 9))}`,
		...attempts.flatMap(({attempt, commits}, index) => {
			const isLast = index === attempts.length - 1;
			const checks = attempt.checks.length > 0 && `checks ${checksVerdict(attempt)}`;
			const facts = [attempt.agent, attempt.startedAt && `${age(attempt.startedAt)} ago`, attempt.head && changeSize(attempt), checks].filter(Boolean).join(', ');
			return [
				`${style('dim', branch(isLast))}${style('yellow', attempt.shortId)} ${style(statusColour(attempt.status), fit(attempt.status, 9))}  ${fit(facts, columns - 23)}`,
				...commits.map(({commit, subject, landed}, row) =>
					`${style('dim', (isLast ? '   ' : '│  ') + branch(row === commits.length - 1))}${style(landed ? 'magenta' : 'dim', shortOid(commit))} ${fit(subject ?? '(not in this clone)', columns - 24)}${landed ? style('dim', ' (landed)') : ''}`),
			];
		}),
	].join('\n')).join('\n\n');
}
