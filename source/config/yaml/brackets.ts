// Quotes, and lists and mappings in brackets. In brackets a comma may end a text or be part of it, so a doubtful text
// is refused, not guessed at.
import {commentStart} from './comments.js';
import {needsQuotes, type KindAt, type Path, type Reading, type TextKind} from './kinds.js';

const quoted = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^']|'')*'`;
const plain = String.raw`(?:[^\s,:[\]{}]|:(?![\s,[\]{}])|[\t ]+(?=[^\s#,:[\]{}]))+`;
const quotedAtStart = new RegExp(`^(?:${quoted})`, 'su');
const token = new RegExp(String.raw`${quoted}|#[^\n]*|[,:[\]{}]|(?=\S)${plain}`, 'gsu');

/** The length of the quoted text at the start, if there is one and it closes. */
export const quotedLength = (text: string) => quotedAtStart.exec(text)?.[0].length;

/** The length of the brackets at the start, if there are any and they close. */
export function bracketsLength(text: string): number | undefined {
	if (!/^[[{]/u.test(text)) {
		return undefined;
	}

	let depth = 0;
	for (const {0: word, index} of text.matchAll(token)) {
		depth += Number(word === '[' || word === '{') - Number(word === ']' || word === '}');
		if (depth === 0) {
			return index + 1;
		}
	}

	return undefined;
}

function isMisread(word: string, kind: TextKind, anchors: ReadonlySet<string>): boolean {
	const name = /^[&*](?<name>\S*)/u.exec(word)?.groups?.name;
	if (name !== undefined) {
		return !anchors.has(name) && !(kind === 'command' && word.startsWith('&'));
	}

	const isRespelled = Number.isInteger(Number(word)) && String(Number(word)) !== word;
	return /^(?:!(?!!)|[%>@`|])/u.test(word) || (kind === 'word' && isRespelled);
}

/** Whether what YAML takes for a comment looks like the rest of the text before it. */
function isCutShort(word: string, comment: string, kind: TextKind): boolean {
	const text = `${word} ${comment}`;
	return /^#\d/u.test(comment) || (word !== '' && commentStart(text, kind).index > word.length + 1);
}

/** Refuses the first text in brackets that YAML would not read as it is written. */
export function checkBrackets(written: string, path: Path, kindAt: KindAt, anchors: ReadonlySet<string>): Reading {
	const steps = [...path];
	const tokens = [...written.matchAll(token)];
	for (const [place, {0: word, index}] of tokens.entries()) {
		const next = tokens[place + 1];
		if (word === '[' || word === '{') {
			steps.push(0);
		} else if (word === ']' || word === '}') {
			steps.pop();
		} else if (next?.[0] === ':') {
			steps.splice(-1, 1, word.replaceAll(/["']/gu, ''));
		} else if (steps.length > path.length && !/^["',]/u.test(word)) {
			const kind = kindAt(steps);
			const text = word === ':' ? '' : word;
			const isCommentNext = next?.[0].startsWith('#') && !written.slice(index, next.index).includes('\n');
			const isCut = kind && next && isCommentNext && isCutShort(text, next[0], kind);
			if (isCut || (kind && text !== '' && isMisread(text, kind, anchors))) {
				const linesDown = written.slice(0, index).split('\n').length - 1;
				const problem = `YAML gives ${isCut ? '#' : text.slice(0, 1)} a meaning of its own here`;
				return needsQuotes(problem, isCut ? undefined : text, linesDown);
			}
		}
	}

	return {};
}
