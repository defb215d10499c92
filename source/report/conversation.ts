import type {Attempt} from '../store/attempt.js';
import type {Line} from '../store/refs/transcript.js';
import {oneLine, printable} from '../system/text/printable.js';
import {count} from '../system/text/wording.js';
import type {Style} from './style.js';

const indented = (text: string) => printable(text).split('\n').map(line => `  ${line}`.trimEnd());

function toolLine({name, reads, writes, command}: Extract<Line, {kind: 'tool'}>): string {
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
function headingLines(line: Line, previous: Line | undefined, style: Style): string[] {
	const heading = style('bold', line.kind === 'prompt' ? 'Prompt' : 'Agent');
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

/** A conversation as people read it: each prompt, then what the agent did and said. */
export function conversationLines(lines: readonly Line[], style: Style): string[] {
	return lines.flatMap((line, index) => [...headingLines(line, lines[index - 1], style), ...bodyLines(line, style)]);
}

/** What the shared record knows, for a clone that has no transcript. */
export function recordedLines({prompts, answer}: Attempt): Line[] {
	const promptLines = prompts.map((text): Line => ({kind: 'prompt', text}));
	return answer ? [...promptLines, {kind: 'answer', text: answer}] : promptLines;
}
