// YAML joins the lines of a value with spaces, unless they stand under `|`. Two commands then become one.
import {commentStart} from './comments.js';
import type {Reading, TextKind} from './kinds.js';

/** As YAML joins them: a line break is a space, and an empty line is a line break. */
export const foldLines = (written: string) => written
	.split('\n')
	.map(line => trimSpaces(line))
	.join('\n')
	.replaceAll(/\n+/gu, breaks => breaks.slice(1) || ' ');

/** YAML knows no other white space. */
export const trimSpaces = (text: string) => text.replaceAll(/^[\t ]+|(?<![\t ])[\t ]+$/gu, '');

const isOneCommand = (line: string, next: string) =>
	/(?:[&(;{|]|\b(?:do|then|else))$/u.test(line) || /^(?:--?\w|[&);<>|}])/u.test(next);

const listMend = 'Start each with "- " to make a list';

/** What to say of lines that YAML will join into one text. */
export function checkFolding(written: readonly string[], kind: TextKind): Reading {
	const lines = written.map(line => line.trim());
	const joins = lines.flatMap((line, index) => {
		const next = lines[index + 1];
		return line && next ? {line, next} : [];
	});
	if (joins.length === 0 || !['command', 'expression', 'path'].includes(kind)) {
		return {};
	}

	if (kind === 'expression') {
		return {refusal: {problem: 'YAML makes one pattern of these lines', mend: `${listMend}.`}};
	}

	if (kind === 'path') {
		return {remark: `these lines were read as one pattern. ${listMend}.`};
	}

	if (joins.some(({line}) => line.endsWith('\\') || commentStart(line, kind).index < line.length)) {
		const problem = String.raw`YAML joins these lines, which breaks a command at a # or at a \ that ends a line`;
		return {refusal: {problem, mend: 'Put the lines under | to keep them apart.'}};
	}

	const isMeant = joins.every(({line, next}) => isOneCommand(line, next));
	return isMeant ? {} : {remark: `these lines were joined into one command. ${listMend}, or put them under |.`};
}
