import type {GitAiSession} from '../provenance/git-ai.js';
import type {Explanation} from '../provenance/why.js';
import type {Attempt} from '../store/attempt.js';
import {oneLine, printable} from '../system/text/printable.js';
import {count} from '../system/text/wording.js';
import {formatFields, originFields, type Field} from './attempt-details.js';
import {attemptJson} from './attempt-json.js';
import {blamedLineJson, sessionJson} from './blame.js';
import type {Style} from './style.js';
import {changeSize, shortOid} from './wording.js';

const shownSiblings = 8;

export function explanationJson({commit, line, attempts, siblings, sessions}: Explanation) {
	const others = new Map([...siblings.values()].flat().map(attempt => [attempt.id, attemptJson(attempt)]));
	return {
		commit: commit ?? null,
		attempts: attempts.map(attempt => attemptJson(attempt)),
		...(line && {line: {path: line.path, ...blamedLineJson(line)}}),
		...(others.size > 0 && {siblings: [...others.values()]}),
		...(sessions.length > 0 && {gitAi: sessions.map(session => sessionJson(session))}),
	};
}

function siblingSummary(attempt: Attempt): string {
	const failed = attempt.checks.find(check => !check.passed);
	const reason = attempt.discarded?.reason;
	const facts = [attempt.agent, attempt.model, changeSize(attempt), failed && 'a check failed', reason && `"${reason.length > 200 ? `${reason.slice(0, 200)}…` : reason}"`];
	return oneLine(`${attempt.shortId} ${attempt.status}: ${facts.filter(Boolean).join(', ')}`);
}

function siblingField(siblings: readonly Attempt[]): Field {
	const more = siblings.length > shownSiblings ? [`and ${siblings.length - shownSiblings} more, which --json lists`] : [];
	return ['Also tried', [...siblings.slice(0, shownSiblings).map(attempt => siblingSummary(attempt)), ...more].join('\n')];
}

function subject({commit = '', line, shares}: Explanation, {id}: Attempt): string {
	const share = shares?.get(id);
	if (share === undefined) {
		return line ? 'This line' : shortOid(commit);
	}

	return `${share === 0 ? 'Part' : count(share, 'line')} of ${shortOid(commit)}`;
}

const attemptLines = (explanation: Explanation, attempt: Attempt, style: Style) => [
	`${subject(explanation, attempt)} came from attempt ${style('yellow', attempt.shortId)} (${oneLine(attempt.status)})`,
	...formatFields([['Intent', attempt.intent.title], ...originFields(attempt), ['Change', changeSize(attempt)], siblingField(explanation.siblings.get(attempt.id) ?? [])], style),
];

const sessionLines = (what: string, {agent, model, conversationId, author}: GitAiSession, style: Style) => [
	`${what} came from an agent, as noted by ${style('yellow', 'git-ai')}`,
	...formatFields([['Agent', [agent, model].filter(Boolean).join(', ')], ['Session', conversationId], ['Author', author]], style),
];

function lineSections({path, line, text, commit, origin, attempt, session}: NonNullable<Explanation['line']>, style: Style): string[][] {
	const quoted = [`${style('bold', `${oneLine(path)}:${line}`)}  ${printable(text.trim())}`.trimEnd()];
	if (!commit) {
		return [quoted, ['This line is not committed yet.']];
	}

	const fields = formatFields([
		['Commit', `${shortOid(commit.oid)} ${commit.subject}`],
		['By', `${commit.author} <${commit.email}>, ${commit.time.slice(0, 10)}`],
		['Then in', origin.path === path ? undefined : `${oneLine(origin.path)}:${origin.line}`],
	], style);
	return [[...quoted, ...fields], ...(attempt ?? session ? [] : [['No recorded attempt wrote this line.']])];
}

export function explanationText(explanation: Explanation, style: Style): string {
	const {commit = '', line, attempts, sessions} = explanation;
	const sections = [
		...(line ? lineSections(line, style) : []),
		...attempts.map(attempt => attemptLines(explanation, attempt, style)),
		...sessions.map(session => sessionLines(line ? 'This line' : `Part of ${shortOid(commit)}`, session, style)),
	];
	return sections.length === 0 ? `No recorded attempt made ${shortOid(commit)}.` : sections.map(lines => lines.join('\n')).join('\n\n');
}
