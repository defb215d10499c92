import type {GitAiSession} from '../provenance/git-ai.js';
import type {Explanation} from '../provenance/why.js';
import type {Attempt} from '../store/attempt.js';
import {turnsOf} from '../store/records/turns.js';
import {oneLine, printable} from '../system/text/printable.js';
import {count, shortOid} from '../system/text/wording.js';
import {
	formatFields, originFields, promptFields, type Field,
} from './attempt-details.js';
import {attemptJson} from './attempt-json.js';
import {blamedLineJson, sessionJson} from './blame.js';
import type {Style} from './style.js';
import {agreedTurnOf, turnFields} from './turns.js';
import {changeSize} from './wording.js';

const maxSiblingsShown = 8;
const maxReasonLength = 200;

function lineJson(line: NonNullable<Explanation['line']>) {
	const json = blamedLineJson(line);
	const agreed = agreedTurnOf(line);
	return {
		line: {path: line.path, ...json},
		turn: json.turn,
		prompt: json.prompt,
		previousPrompt: agreed?.prompt ?? null,
		answer: line.turn?.answer ?? null,
	};
}

export function explanationJson({commit, line, attempts, siblings, sessions}: Explanation) {
	const others = new Map([...siblings.values()].flat().map(attempt => [attempt.id, attemptJson(attempt)]));
	return {
		commit: commit ?? null,
		attempts: attempts.map(attempt => attemptJson(attempt)),
		...(line && lineJson(line)),
		...(others.size > 0 && {siblings: [...others.values()]}),
		...(sessions.length > 0 && {gitAi: sessions.map(session => sessionJson(session))}),
	};
}

function quoteReason(reason: string): string {
	return reason.length > maxReasonLength ? `"${reason.slice(0, maxReasonLength)}…"` : `"${reason}"`;
}

function siblingSummary(attempt: Attempt): string {
	const hasFailedCheck = attempt.checks.some(check => !check.passed);
	const reason = attempt.discarded?.reason;
	const facts = [
		attempt.agent,
		attempt.model,
		changeSize(attempt),
		hasFailedCheck && 'a check failed',
		reason && quoteReason(reason),
	].filter(Boolean).join(', ');
	return oneLine(`${attempt.shortId} ${attempt.status}: ${facts}`);
}

function siblingField(siblings: readonly Attempt[]): Field {
	const lines = siblings.slice(0, maxSiblingsShown).map(attempt => siblingSummary(attempt));
	if (siblings.length > maxSiblingsShown) {
		lines.push(`and ${siblings.length - maxSiblingsShown} more, which --json lists`);
	}

	return ['Also tried', lines.join('\n')];
}

/** What the attempt wrote: the line that was asked about, the whole commit, or a part of the commit. */
function whatItWrote({commit = '', line, shares}: Explanation, {id}: Attempt): string {
	const share = shares?.get(id);
	if (share === undefined) {
		return line ? 'This line' : shortOid(commit);
	}

	return `${share === 0 ? 'Part' : count(share, 'line')} of ${shortOid(commit)}`;
}

const turnName = (line: Explanation['line']) =>
	line?.turn && line.attempt && turnsOf(line.attempt).length > 1 ? `turn ${line.turn.number} of ` : '';

function attemptLines(explanation: Explanation, attempt: Attempt, style: Style): string[] {
	const what = whatItWrote(explanation, attempt);
	const source = `${turnName(explanation.line)}attempt ${style('yellow', attempt.shortId)}`;
	const headline = `${what} came from ${source} (${oneLine(attempt.status)})`;
	const ownTurn = explanation.line ? turnFields(explanation.line) : [];
	// The other prompts of the conversation did not write this line.
	const origin = originFields(attempt).filter(([label]) =>
		ownTurn.length === 0 || !['Prompt', 'Then', 'Command'].includes(label));
	const fields: Field[] = [
		...ownTurn,
		['Intent', attempt.intent.title],
		...origin,
		['Change', changeSize(attempt)],
		siblingField(explanation.siblings.get(attempt.id) ?? []),
	];
	return [headline, ...formatFields(fields, style)];
}

function sessionLines(what: string, session: GitAiSession, style: Style): string[] {
	const {agent, model, conversationId, author} = session;
	const headline = `${what} came from an agent, as noted by ${style('yellow', 'git-ai')}`;
	const fields: Field[] = [
		...promptFields(session),
		['Agent', [agent, model].filter(Boolean).join(', ')],
		['Session', conversationId],
		['Author', author],
	];
	return [headline, ...formatFields(fields, style)];
}

function lineSections(traced: NonNullable<Explanation['line']>, style: Style): string[][] {
	const {path, line, text, commit, origin, attempt, session} = traced;
	const quoted = [`${style('bold', `${oneLine(path)}:${line}`)}  ${printable(text.trim())}`.trimEnd()];
	if (!commit) {
		return attempt
			? [[...quoted, ...formatFields([['Commit', 'not committed yet']], style)]]
			: [quoted, ['This line is not committed yet.']];
	}

	const fields = formatFields([
		['Commit', `${shortOid(commit.oid)} ${commit.subject}`],
		['By', `${commit.author} <${commit.email}>, ${commit.time.slice(0, 10)}`],
		['Then in', origin.path === path ? undefined : `${oneLine(origin.path)}:${origin.line}`],
	], style);
	const commitSection = [...quoted, ...fields];
	const writer = attempt ?? session;
	return writer ? [commitSection] : [commitSection, ['No recorded attempt wrote this line.']];
}

export function explanationText(explanation: Explanation, style: Style): string {
	const {commit = '', line, attempts, sessions} = explanation;
	const sections = [
		...(line ? lineSections(line, style) : []),
		...attempts.map(attempt => attemptLines(explanation, attempt, style)),
		...sessions.map(session => sessionLines(line ? 'This line' : `Part of ${shortOid(commit)}`, session, style)),
	];
	if (sections.length === 0) {
		return `No recorded attempt made ${shortOid(commit)}.`;
	}

	return sections.map(lines => lines.join('\n')).join('\n\n');
}
