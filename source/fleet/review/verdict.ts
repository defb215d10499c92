// Reads a reviewer's answer. Anything in doubt is no approval.
import * as v from 'valibot';
import {parseJson} from '../../system/text/json.js';

export type Verdict = {
	verdict: 'approved' | 'needs-work';
	findings: string[];
	isUnreadable?: true;
};

const maxAnswerLength = 200_000;
const maxFindings = 50;
const maxFindingLength = 2000;
const maxJsonStartsTried = 60;

const answerSchema = v.object({verdict: v.string(), findings: v.nullish(v.array(v.unknown()), [])});

const locatedSchema = v.looseObject({
	file: v.optional(v.string()), path: v.optional(v.string()), line: v.union([v.number(), v.string()]),
});

const jsonStart = /^[ \t]{0,8}\{/gmu;
const listItem = /^\s{0,8}(?:[*-]|\d{1,3}\.) (.+)/u;
const verdictLine = /^[\s#*_>-]{0,9}verdict[\s*_]{0,9}:[\s*_`]{0,9}(approved|needs[ _-]work)[\s*_`.]{0,9}$/iu;
const needsWorkAnywhere = /verdict["\s*_]{0,9}:["\s*_`]{0,9}needs[ _-]work/iu;

/** A reviewer may give a finding as an object, such as `{file, problem}`. */
function findingText(finding: unknown): string {
	if (typeof finding !== 'object' || finding === null) {
		return String(finding);
	}

	const spell = (part: unknown) => typeof part === 'string' ? part : JSON.stringify(part);
	const {output: located, success} = v.safeParse(locatedSchema, finding);
	if (!success) {
		return Object.values(finding).map(part => spell(part)).join(': ');
	}

	const {file, path = file, line, ...others} = located;
	return [`${path ?? 'line'}:${line}`, ...Object.values(others).map(part => spell(part))].join(': ');
}

function makeVerdict(word: string, findings: readonly unknown[]): Verdict | undefined {
	const verdict = word.toLowerCase().replace(/[ _]/u, '-');
	if (verdict !== 'approved' && verdict !== 'needs-work') {
		return undefined;
	}

	const texts = findings.map(finding => findingText(finding).trim().slice(0, maxFindingLength));
	return {verdict, findings: texts.filter(Boolean).slice(0, maxFindings)};
}

/** From the JSON object with which the text ends. */
function readJsonVerdict(text: string): Verdict | undefined {
	for (const {index} of [...text.matchAll(jsonStart)].slice(-maxJsonStartsTried)) {
		const answer = parseJson(answerSchema, text.slice(index));
		if (answer) {
			return makeVerdict(answer.verdict, answer.findings);
		}
	}

	return undefined;
}

/** From a line such as `Verdict: approved`, last or first. Any list items are the findings. */
function readPlainVerdict(text: string): Verdict | undefined {
	const lines = text.split('\n');
	const lastAndFirst = [...lines.slice(-1), ...lines.slice(0, 1)];
	const [word] = lastAndFirst.flatMap(line => verdictLine.exec(line)?.[1] ?? []);
	if (word === undefined) {
		return undefined;
	}

	const otherLines = lines.filter(line => !verdictLine.test(line));
	return makeVerdict(word, otherLines.flatMap(line => listItem.exec(line)?.[1] ?? []));
}

export function unreadableVerdict(reason: string): Verdict {
	return {verdict: 'needs-work', findings: [reason], isUnreadable: true};
}

/**
 An approval counts only at the place where an answer gives its verdict, and only if the answer nowhere says that the
 change needs work: the reviewer may be quoting an approval from the code.
 */
export function readVerdict(answer: string): Verdict {
	const ending = answer.slice(-maxAnswerLength).replaceAll('\r', '').trim();
	const text = ending.replace(/```$/u, '').trim();
	if (text === '') {
		return unreadableVerdict('The reviewer\'s answer could not be read: it was empty.');
	}

	const found = readJsonVerdict(text) ?? readPlainVerdict(text);
	const isContradicted = found?.verdict === 'approved' && needsWorkAnywhere.test(text);
	return found && !isContradicted ? found : unreadableVerdict('The reviewer\'s answer could not be read.');
}

/** As a Markdown list. */
export const listFindings = (findings: readonly string[]) => findings.map(finding => `- ${finding}`).join('\n');
