import type {Attempt} from '../store/attempt.js';
import type {Line} from '../store/refs/transcript.js';
import {oneLine, printable} from '../system/text/printable.js';
import {count} from '../system/text/wording.js';
import type {Style} from './style.js';

const indented = (text: string) => printable(text).split('\n').map(line => `  ${line}`.trimEnd());

function toolLine({name, reads, writes, command}: Extract<Line, {kind: 'tool'}>): string {
	const parts = [command && `$ ${command}`, writes.length > 0 && `wrote ${writes.join(', ')}`, reads.length > 0 && `read ${reads.join(', ')}`].filter(Boolean);
	return oneLine(parts.length > 0 ? parts.join('; ') : name);
}

/** A step that is neither a prompt nor an answer, in one line. */
export const stepText = (line: Extract<Line, {kind: 'tool' | 'gap'}>) => line.kind === 'tool' ? `· ${toolLine(line)}` : `[${count(line.count, 'step')} left out]`;

/** A conversation as people read it: each prompt, then what the agent did and said. */
export function conversationLines(lines: readonly Line[], style: Style): string[] {
	return lines.flatMap((line, index) => {
		if (line.kind === 'prompt') {
			return [...(index > 0 ? [''] : []), style('bold', 'Prompt'), ...indented(line.text).map(text => style('cyan', text))];
		}

		const heading = index === 0 || lines[index - 1]!.kind === 'prompt' ? [...(index > 0 ? [''] : []), style('bold', 'Agent')] : [];
		if (line.kind === 'answer') {
			return [...heading, ...indented(line.text)];
		}

		return [...heading, style('dim', `  ${stepText(line)}`)];
	});
}

/** What the shared record knows, for a clone that has no transcript. */
export const recordedLines = ({prompts, answer}: Attempt): Line[] =>
	[...prompts.map(text => ({kind: 'prompt' as const, text})), ...(answer ? [{kind: 'answer' as const, text: answer}] : [])];
