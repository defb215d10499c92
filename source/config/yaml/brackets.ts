// Quotes, and lists and mappings in brackets. In brackets a comma may end a text or be part of it, so a doubtful text
// is refused, not guessed at.
import {commentStart} from './comments.js';
import {
	maxDepth, needsQuotes, type KindAt, type Path, type Reading, type TextKind,
} from './kinds.js';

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

		if (depth > maxDepth) {
			break;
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

type Word = {
	text: string;
	index: number;
	steps: Path;
	/** The comment that follows on its line. */
	comment: string | undefined;
};

/** The unquoted values in brackets. One that is missing before a comment is empty. */
function * plainValues(written: string, path: Path): Generator<Word> {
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
		} else if (steps.length > path.length && steps.length <= maxDepth && !/^["#',]/u.test(word)) {
			const isOnSameLine = next !== undefined && !written.slice(index, next.index).includes('\n');
			const comment = isOnSameLine && next[0].startsWith('#') ? next[0] : undefined;
			yield {
				text: word === ':' ? '' : word, index, steps: [...steps], comment,
			};
		}
	}
}

/** Refuses the first text in brackets that YAML would not read as it is written. */
export function checkBrackets(written: string, path: Path, kindAt: KindAt, anchors: ReadonlySet<string>): Reading {
	const linesDown = (index: number) => written.slice(0, index).split('\n').length - 1;
	for (const {text, index, steps, comment} of plainValues(written, path)) {
		const kind = kindAt(steps);
		if (kind && comment !== undefined && isCutShort(text, comment, kind)) {
			return needsQuotes('YAML gives # a meaning of its own here', undefined, linesDown(index));
		}

		if (kind && text !== '' && isMisread(text, kind, anchors)) {
			return needsQuotes('within brackets, YAML does not read this as it is written', text, linesDown(index));
		}
	}

	return {};
}
