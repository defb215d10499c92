import stringWidth from 'string-width';
import type {Blame, TracedLine} from '../provenance/blame.js';
import type {GitAiSession} from '../provenance/git-ai.js';
import {printable} from '../system/text/printable.js';
import {someOf} from '../system/text/wording.js';
import type {Colour, Style} from './style.js';
import {fit} from './table.js';
import {shortOid} from './wording.js';

export const sessionJson = ({agent, model, conversationId, author}: GitAiSession) => ({
	agent, model: model ?? null, conversationId, author: author ?? null,
});

export const blamedLineJson = ({line, commit, attempt, session, text, origin}: TracedLine) => ({
	line,
	commit: commit?.oid ?? null,
	attempt: attempt?.id ?? null,
	text,
	source: (attempt && 'ait') ?? (session && 'git-ai') ?? null,
	agent: (attempt ?? session)?.agent ?? null,
	model: (attempt ?? session)?.model ?? null,
	author: commit ? `${commit.author} <${commit.email}>` : null,
	time: commit?.time ?? null,
	originalPath: origin.path,
	originalLine: origin.line,
});

export const blameWarnings = ({skippedNotes, isCutOff}: {skippedNotes: readonly string[]; isCutOff?: boolean}) => [
	...(skippedNotes.length > 0 ? [`Skipped what git-ai noted on ${someOf(skippedNotes.map(commit => shortOid(commit)))}: damaged, too large, or not in format authorship/3.0.0.`] : []),
	...(isCutOff ? ['This clone is shallow, so its oldest lines cannot be traced; git fetch --unshallow gets their history.'] : []),
];

/** The cells of a column, each as wide as the widest. Few of them differ, so each is measured once. */
function column(texts: readonly string[], maxWidth: number, paint: (text: string) => string): string[] {
	const fitted = [...new Set(texts)].map(text => [text, fit(text, maxWidth)] as const);
	const width = Math.max(0, ...new Set(fitted.map(([, cell]) => stringWidth(cell))));
	const cells = new Map(fitted.map(([text, cell]) => [text, width === 0 ? '' : `${paint(cell)}${' '.repeat(width - stringWidth(cell))} `]));
	return texts.map(text => cells.get(text)!);
}

/** As in git blame, the file's earlier name is shown only if it had one. A column that would be empty is left out. */
export function blameText({path, lines}: Blame, style: Style): string {
	const cells = (text: (line: TracedLine) => string, maxWidth: number, colour?: Colour) =>
		column(lines.map(line => text(line)), maxWidth, cell => colour ? style(colour, cell) : cell);
	const wasRenamed = lines.some(({origin}) => origin.path !== path);
	const source = [
		cells(({commit}) => shortOid(commit?.oid ?? '0000000'), 7, 'dim'),
		cells(({origin}) => wasRenamed ? origin.path : '', 60, 'dim'),
		cells(({attempt, session}) => attempt?.shortId ?? (session ? 'git-ai' : ''), 8, 'yellow'),
		cells(({attempt, session}) => (attempt ?? session)?.agent ?? '', 16, 'cyan'),
	];
	const authors = cells(({commit}) => commit?.author ?? 'Not committed', 20);
	const dates = cells(({commit}) => commit?.time.slice(0, 10) ?? '', 10);
	const digits = String(lines.at(-1)?.line).length;
	return lines.map(({line, text}, row) =>
		`${source.map(cells => cells[row]).join('')}(${authors[row]}${dates[row]}${String(line).padStart(digits)}) ${printable(text.replace(/\r$/u, ''))}`).join('\n');
}
