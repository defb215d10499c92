// Reads a reviewer's answer. Anything in doubt is no approval.
import * as v from 'valibot';
import {parseJson} from '../../system/text/json.js';

export type Verdict = {verdict: 'approved' | 'needs-work'; findings: string[]; isUnreadable?: true};

const answerSchema = v.object({verdict: v.string(), findings: v.nullish(v.array(v.unknown()), [])});
const verdictLine = /^[\s#*_>-]{0,9}verdict[\s*_]{0,9}:[\s*_`]{0,9}(approved|needs[ _-]work)[\s*_`.]{0,9}$/iu;

const spell = (finding: unknown) => (typeof finding === 'object' && finding !== null ? Object.values(finding).map(part => typeof part === 'string' ? part : JSON.stringify(part)).join(': ') : String(finding)).trim();

function verdictOf(word: string, findings: readonly unknown[]): Verdict | undefined {
	const verdict = (['approved', 'needs-work'] as const).find(known => known === word.toLowerCase().replace(/[ _]/u, '-'));
	return verdict && {verdict, findings: findings.map(finding => spell(finding).slice(0, 2000)).filter(Boolean).slice(0, 50)};
}

/** The JSON object with which the text ends. */
function closingJson(text: string): Verdict | undefined {
	const starts = [...text.matchAll(/^[ \t]{0,8}\{/gmu)].map(({index}) => index).slice(-60);
	const answer = starts.map(start => parseJson(answerSchema, text.slice(start))).find(parsed => parsed !== undefined);
	return answer && verdictOf(answer.verdict, answer.findings);
}

/** One line such as `Verdict: approved`, first or last, with any list items as findings. */
function plainVerdict(text: string): Verdict | undefined {
	const lines = text.split('\n');
	const word = (verdictLine.exec(lines.at(-1)!) ?? verdictLine.exec(lines[0]!))?.[1];
	return word === undefined ? undefined : verdictOf(word, lines.filter(line => !verdictLine.test(line)).flatMap(line => /^\s{0,8}(?:[*-]|\d{1,3}\.) (.+)/u.exec(line)?.[1] ?? []));
}

export const unreadableVerdict = (why: string): Verdict => ({verdict: 'needs-work', findings: [why], isUnreadable: true});

/** An approval counts only where the answer gives its verdict, and only if it gives no other: it may be quoting the code. */
export function readVerdict(answer: string): Verdict {
	const text = answer.slice(-200_000).replaceAll('\r', '').trim().replace(/```$/u, '').trim();
	const found = closingJson(text) ?? plainVerdict(text);
	const isContradicted = found?.verdict === 'approved' && /verdict["\s*_]{0,9}:["\s*_`]{0,9}needs[ _-]work/iu.test(text);
	return found && !isContradicted ? found : unreadableVerdict(`The reviewer's answer could not be read${text === '' ? ': it was empty.' : '.'}`);
}
