import type {Attempt} from '../store/attempt.js';
import {turnsOf} from '../store/records/turns.js';
import type {Line} from '../store/refs/transcript.js';
import {oneLine, printable} from '../system/text/printable.js';
import {count, someOf} from '../system/text/wording.js';
import type {Style} from './style.js';
import type {TurnWithFiles} from './turns.js';

const indented = (text: string) => printable(text).split('\n').map(line => `  ${line}`.trimEnd());

function toolLine({name, reads, writes, command, setback, meant = []}: Extract<Line, {kind: 'tool'}>): string {
	if (setback !== undefined) {
		return oneLine(`${setback}: ${command ? `$ ${command}` : `${name} ${meant.join(', ')}`}`.trimEnd());
	}

	const parts = [
		command && `$ ${command}`,
		writes.length > 0 && `wrote ${writes.join(', ')}`,
		reads.length > 0 && `read ${reads.join(', ')}`,
	].filter(Boolean);
	return oneLine(parts.length > 0 ? parts.join('; ') : name);
}

/** A step that is neither a prompt nor an answer, in one line. */
export const stepText = (line: Extract<Line, {kind: 'tool' | 'gap'}>) =>
	line.kind === 'tool' ? `· ${toolLine(line)}` : `[${count(line.count, 'step')} left out]`;

/** Every prompt has a heading. All that the agent does until the next prompt shares one. */
function headingLines(line: Line, previous: Line | undefined, promptHeading: string, style: Style): string[] {
	const heading = style('bold', line.kind === 'prompt' ? promptHeading : 'Agent');
	if (!previous) {
		return [heading];
	}

	return line.kind === 'prompt' || previous.kind === 'prompt' ? ['', heading] : [];
}

function bodyLines(line: Line, style: Style): string[] {
	if (line.kind === 'prompt') {
		return indented(line.text).map(text => style('cyan', text));
	}

	return line.kind === 'answer' ? indented(line.text) : [style('dim', `  ${stepText(line)}`)];
}

const maxFilesOfTurn = 20;

function filesLines(turn: TurnWithFiles | undefined, style: Style): string[] {
	const remark = turn?.isTakenBack ? ' (taken back)' : '';
	return turn?.files.length ? [style('dim', oneLine(`Changed ${someOf(turn.files, maxFilesOfTurn)}${remark}`))] : [];
}

/** A conversation as people read it: each prompt, then what the agent did and said, then the files that it changed. */
export function conversationLines(lines: readonly Line[], turns: readonly TurnWithFiles[], style: Style): string[] {
	const prompted = turns.filter(({prompt}) => prompt !== undefined);
	let promptCount = 0;
	return lines.flatMap((line, index) => {
		promptCount += Number(line.kind === 'prompt');
		const turn = prompted[promptCount - 1];
		const heading = turn && turns.some(({number}) => number > 1) ? `Prompt ${turn.number}` : 'Prompt';
		const endsTurn = (lines[index + 1]?.kind ?? 'prompt') === 'prompt';
		return [
			...headingLines(line, lines[index - 1], heading, style),
			...bodyLines(line, style),
			...(endsTurn ? filesLines(turn, style) : []),
		];
	});
}

/** What the shared record knows, for a clone that has no transcript. */
export function recordedLines(attempt: Attempt): Line[] {
	return turnsOf(attempt).flatMap(({prompt, answer}): Line[] => [
		...(prompt === undefined ? [] : [{kind: 'prompt' as const, text: prompt}]),
		...(answer ? [{kind: 'answer' as const, text: answer}] : []),
	]);
}
