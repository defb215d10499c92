import {plainAgent} from '../../agents/registry.js';
import {stepText} from '../../report/conversation.js';
import type {Attempt} from '../../store/attempt.js';
import type {Line as Turn} from '../../store/refs/transcript.js';
import {span, type Line} from '../line.js';
import {
	wrap, message, type Document, type Anchor,
} from './document.js';

function layOutTurns(turns: readonly Turn[], width: number): Document {
	const lines: Line[] = [];
	const hunks: Anchor[] = [];
	for (const [index, turn] of turns.entries()) {
		if (turn.kind === 'prompt' || index === 0 || turns[index - 1]!.kind === 'prompt') {
			lines.push(...(index > 0 ? [[]] : []), [span(turn.kind === 'prompt' ? 'Prompt' : 'Agent', 'bold')]);
			hunks.push({line: lines.length - 1});
		}

		if (turn.kind === 'prompt' || turn.kind === 'answer') {
			lines.push(...wrap(turn.text, width - 2).map(text => [span(`  ${text}`, turn.kind === 'prompt' ? 'cyan' : undefined)]));
		} else {
			lines.push([span(`  ${stepText(turn)}`, 'dim')]);
		}
	}

	return {lines, hunks};
}

export function conversationDocument(turns: readonly Turn[], {isLive, agent}: Attempt): Document {
	if (turns.length === 0) {
		return message(isLive && agent !== plainAgent ? 'The conversation is read when the run ends. Until then, see Output.' : 'No conversation was recorded. Output has what the command printed.');
	}

	let last: {width: number; document: Document} | undefined;
	return {
		lines: [],
		reflow(width) {
			last = last?.width === width ? last : {width, document: layOutTurns(turns, width)};
			return last.document;
		},
	};
}
