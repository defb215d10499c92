// Tells a comment from a `#` that is part of an unquoted text. To YAML, each `#` after a space starts a comment.
import type {TextKind} from './kinds.js';

type Verdict = {isComment: boolean; isSure: boolean};

const comment: Verdict = {isComment: true, isSure: true};
const text: Verdict = {isComment: false, isSure: true};
const likelyComment: Verdict = {isComment: true, isSure: false};
const likelyText: Verdict = {isComment: false, isSure: false};

/** A `#` in one of these is text. A shell has no comment within quotes or after a backslash. */
const shellQuotes = /\\.|'[^']*'|"(?:[^"\\]|\\.)*"|(?<hash>(?<=^|(?<!\\)\s)#)/gsu;
const proseQuotes = /`[^`]*`|"[^"]*"|\B'[^']*'\B|\([^()]*\)|(?<hash>(?<=^|\s)#)/gu;
const noQuotes = /(?<hash>(?<=^|\s)#)/gu;

function judgeInProse(rest: string, isSetApart: boolean): Verdict {
	if (/^#\d/u.test(rest)) {
		return text;
	}

	if (/^#+\s/u.test(rest) && isSetApart) {
		return comment;
	}

	return /^#(?:[^\s#]| of | \d+\b|$)/u.test(rest) ? likelyText : likelyComment;
}

/** What the `#` at `index` is. */
function judge(kind: TextKind, value: string, index: number): Verdict {
	const rest = value.slice(index);
	const before = value.slice(Math.max(0, index - 2), index);
	const isSetApart = /\t| {2}/u.test(before);
	const isSpaced = isSetApart || /^#+(?:\s|$)/u.test(rest);
	switch (kind) {
		case 'prose': {
			return judgeInProse(rest, isSetApart);
		}

		case 'name': {
			const isInList = value.startsWith('#') || before === ', ';
			return isInList && /^#\d/u.test(rest) ? text : comment;
		}

		case 'expression': {
			const isPattern = /^#(?:[(.[\\]|.*\/[a-z]*$)/u.test(rest);
			return isSpaced ? comment : (isPattern ? likelyText : likelyComment);
		}

		case 'word': {
			return isSpaced ? comment : likelyComment;
		}

		case 'command':
		case 'path': {
			return comment;
		}
	}
}

const quotesOf: Partial<Record<TextKind, RegExp>> = {command: shellQuotes, prose: proseQuotes};

/** Where the comment in a value starts, or its length if it has none. `remark` is there if that was a guess. */
export function commentStart(value: string, kind: TextKind): {index: number; remark?: string} {
	let remark: string | undefined;
	for (const {index, groups} of value.matchAll(quotesOf[kind] ?? noQuotes)) {
		if (groups?.hash === undefined) {
			continue;
		}

		const {isComment, isSure} = judge(kind, value, index);
		if (!isSure) {
			remark = isComment
				? '# and what follows it were read as a comment. If they are part of the text, put it in quotes.'
				: '# was read as part of the text. If it starts a comment, put the text before it in quotes.';
		}

		if (isComment) {
			return {index, remark};
		}
	}

	return {index: value.length, remark};
}
