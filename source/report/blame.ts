import stringWidth from 'string-width';
import type {Blame, TracedLine} from '../provenance/blame.js';
import type {GitAiSession} from '../provenance/git-ai.js';
import {printable} from '../system/text/printable.js';
import {someOf, shortOid} from '../system/text/wording.js';
import type {Colour, Style} from './style.js';
import {fit} from './table.js';

export const sessionJson = ({agent, model, conversationId, author, prompts}: GitAiSession) => ({
	agent, model: model ?? null, conversationId, author: author ?? null, ...(prompts.length > 0 && {prompts}),
});

/** Git-ai does not say which of a session's prompts wrote a line. */
const onlyPrompt = (session: GitAiSession | undefined) =>
	session?.prompts.length === 1 ? session.prompts[0] : undefined;

const writerJson = ({attempt, session}: Pick<TracedLine, 'attempt' | 'session'>) => ({
	source: (attempt && 'ait') ?? (session && 'git-ai') ?? null,
	agent: (attempt ?? session)?.agent ?? null,
	model: (attempt ?? session)?.model ?? null,
});

export const blamedLineJson = ({line, commit, attempt, turn, session, text, origin}: TracedLine) => ({
	line,
	commit: commit?.oid ?? null,
	attempt: attempt?.id ?? null,
	turn: turn?.number ?? null,
	prompt: turn?.prompt ?? onlyPrompt(session) ?? null,
	text,
	...writerJson({attempt, session}),
	author: commit ? `${commit.author} <${commit.email}>` : null,
	time: commit?.time ?? null,
	originalPath: origin.path,
	originalLine: origin.line,
});

type BlameGaps = {skippedNotes: readonly string[]; isCutOff?: boolean};

export function blameWarnings({skippedNotes, isCutOff}: BlameGaps): string[] {
	const warnings: string[] = [];
	if (skippedNotes.length > 0) {
		const commits = someOf(skippedNotes.map(commit => shortOid(commit)));
		const causes = 'damaged, too large, or not in format authorship/3.0.0';
		warnings.push(`Skipped what git-ai noted on ${commits}: ${causes}.`);
	}

	if (isCutOff) {
		const remedy = 'git fetch --unshallow gets their history';
		warnings.push(`This clone is shallow, so its oldest lines cannot be traced; ${remedy}.`);
	}

	return warnings;
}

type BlameColumn = {text: (line: TracedLine) => string; maxWidth: number; colour?: Colour};

/** Returns a function that gives a line's cell, padded to the widest. A column that would be empty takes no room. */
function layOutColumn(lines: readonly TracedLine[], {text, maxWidth, colour}: BlameColumn, style: Style) {
	// Most lines repeat the text of another, so each different text is measured once.
	const texts = new Set(lines.map(line => text(line)));
	const fitted = [...texts].map(original => ({original, cell: fit(original, maxWidth)}));
	const width = Math.max(0, ...new Set(fitted.map(({cell}) => stringWidth(cell))));
	const format = (cell: string) => {
		const painted = colour ? style(colour, cell) : cell;
		const padding = ' '.repeat(width - stringWidth(cell));
		return width === 0 ? '' : `${painted}${padding} `;
	};

	const cells = new Map(fitted.map(({original, cell}) => [original, format(cell)]));
	return (line: TracedLine) => cells.get(text(line));
}

/** As in git blame, the file's earlier name is shown only if it had one. So is the turn, if any is not the first. */
function sourceColumns({path, lines}: Blame): BlameColumn[] {
	const wasRenamed = lines.some(({origin}) => origin.path !== path);
	const hasLaterTurns = lines.some(({turn}) => turn !== undefined && turn.number > 1);
	return [
		{text: ({commit}) => shortOid(commit?.oid ?? '0000000'), maxWidth: 7, colour: 'dim'},
		{text: ({origin}) => wasRenamed ? origin.path : '', maxWidth: 60, colour: 'dim'},
		{text: ({attempt, session}) => attempt?.shortId ?? (session ? 'git-ai' : ''), maxWidth: 8, colour: 'yellow'},
		{text: ({turn}) => hasLaterTurns && turn ? `#${turn.number}` : '', maxWidth: 6, colour: 'yellow'},
		{text: ({attempt, session}) => (attempt ?? session)?.agent ?? '', maxWidth: 16, colour: 'cyan'},
	];
}

const authorshipColumns: BlameColumn[] = [
	{text: ({commit}) => commit?.author ?? 'Not committed', maxWidth: 20},
	{text: ({commit}) => commit?.time.slice(0, 10) ?? '', maxWidth: 10},
];

export function blameText(blame: Blame, style: Style): string {
	const {lines} = blame;
	const sourceCells = sourceColumns(blame).map(column => layOutColumn(lines, column, style));
	const authorshipCells = authorshipColumns.map(column => layOutColumn(lines, column, style));
	const numberWidth = String(lines.at(-1)?.line).length;
	return lines.map(line => {
		const source = sourceCells.map(cellOf => cellOf(line)).join('');
		const authorship = authorshipCells.map(cellOf => cellOf(line)).join('');
		const number = String(line.line).padStart(numberWidth);
		const code = printable(line.text.replace(/\r$/u, ''));
		return `${source}(${authorship}${number}) ${code}`;
	}).join('\n');
}
