import type {TracedLine} from '../../provenance/blame.js';
import {promptFields, type Field} from '../../report/attempt-details.js';
import {fit} from '../../report/table.js';
import {turnFields} from '../../report/turns.js';
import type {Attempt} from '../../store/attempt.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {shortOid} from '../../system/text/wording.js';
import {hintLine} from '../components/footer.js';
import {Pane} from '../components/pane.js';
import {Row} from '../components/row.js';
import {fieldLines} from '../documents/overview.js';
import type {Hint} from '../hints.js';
import {inside} from '../layout.js';
import {
	fitLine, fixed, span, type Line,
} from '../line.js';
import {blameLayout, lineAtCursor, type BlameState} from './state.js';

const maxPromptsShown = 10;
const maxPromptLength = 2000;
const idWidth = 9;
const authorWidth = 11;

const agentWithModel = ({agent, model}: {agent: string; model?: string}) => [agent, model].filter(Boolean).join(', ');

function requestFields({prompts, command}: Attempt): Field[] {
	if (prompts.length === 0) {
		return [['Command', quoteCommand(command)]];
	}

	const shown = prompts.slice(0, maxPromptsShown);
	return shown.map((prompt, index) => [index === 0 ? 'Prompt' : 'Then', prompt.slice(0, maxPromptLength)]);
}

function originFields(line: TracedLine): Field[] {
	const {commit, attempt, session} = line;
	const ownTurn = turnFields(line);
	const commitText = commit ? `${shortOid(commit.oid)} ${commit.subject}` : 'This line is not committed yet.';
	if (attempt) {
		return [
			...(ownTurn.length > 0 ? ownTurn : requestFields(attempt)),
			['Agent', agentWithModel(attempt)],
			['Commit', commitText],
			['Author', attempt.author],
		];
	}

	return [
		...(session ? promptFields(session) : []),
		['Agent', session ? `${agentWithModel(session)}, as noted by git-ai` : undefined],
		['Commit', commitText],
		['Author', commit ? `${commit.author}, ${commit.time.slice(0, 'YYYY-MM-DD'.length)}` : undefined],
	];
}

function originTitle({attempt, turn, session}: TracedLine, width: number): Line {
	if (attempt) {
		const name = turn && attempt.prompts.length > 1 ? `${attempt.shortId} turn ${turn.number}` : attempt.shortId;
		return [span(name, 'yellow'), span(` ${fit(attempt.intent.title, width)}`, 'bold')];
	}

	return [span(session ? 'An agent wrote this line' : 'No recorded attempt wrote this line', 'dim')];
}

function originId({attempt, session, commit}: TracedLine): string {
	if (attempt) {
		return attempt.shortId;
	}

	return session ? 'git-ai' : shortOid(commit?.oid ?? '');
}

function gutterOf(traced: TracedLine, digits: number): Line {
	const agent = (traced.attempt ?? traced.session)?.agent;
	const isByAgent = agent !== undefined;
	return [
		span(originId(traced).padEnd(idWidth), isByAgent ? 'yellow' : 'dim'),
		...fitLine([span(agent ?? traced.commit?.author ?? 'Uncommitted', isByAgent ? 'blue' : 'dim')], authorWidth),
		span(` ${String(traced.line).padStart(digits)} `, 'dim'),
	];
}

function codeRows({lines, paintedAt, cursor, top}: BlameState, rows: number): Line[] {
	const digits = String(lines.at(-1)?.line).length;
	return lines.slice(top, top + rows).map((traced, row) => {
		const gutter = gutterOf(traced, digits);
		const shown = top + row === cursor ? gutter.map(({text}) => span(text, 'inverse', 'bold')) : gutter;
		return [...shown.map(part => fixed(part)), fixed(span(' ')), ...paintedAt(top + row)];
	});
}

function hintsAt({attempt}: TracedLine): Hint[] {
	const opening: Hint[] = attempt ? [['enter', 'open its attempt']] : [];
	return [['↑↓', 'line'], ...opening, ['n/N', 'next by an agent'], ['q', 'quit']];
}

export function BlameView({state}: {readonly state: BlameState}) {
	const {size, file, lines, cursor, top, sideways} = state;
	const layout = blameLayout(size);
	const current = lineAtCursor(state);
	return (
		<>
			<Pane
				isFocused
				size={layout.code}
				title={[span(file, 'bold')]}
				lines={codeRows(state, inside(layout.code).rows)}
				top={top}
				total={lines.length}
				sideways={sideways}
				position={`${cursor + 1} of ${lines.length}`}
			/>
			<Pane
				isFocused={false}
				size={layout.origin}
				title={originTitle(current, size.columns)}
				lines={fieldLines(originFields(current), inside(layout.origin).columns)}
				top={0}
				total={0}
			/>
			<Row line={hintLine(hintsAt(current), size.columns)} width={size.columns}/>
		</>
	);
}
