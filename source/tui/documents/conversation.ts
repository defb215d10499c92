import {plainAgent} from '../../agents/registry.js';
import {stepText} from '../../report/conversation.js';
import type {Attempt} from '../../store/attempt.js';
import type {Line as Turn} from '../../store/refs/transcript.js';
import {span, type Line} from '../line.js';
import {
	wrap, message, type Document, type Anchor,
} from './document.js';

const indent = '  ';

function turnLines(turn: Turn, width: number): Line[] {
	if (turn.kind !== 'prompt' && turn.kind !== 'answer') {
		return [[span(indent + stepText(turn), 'dim')]];
	}

	const tone = turn.kind === 'prompt' ? 'cyan' : undefined;
	return wrap(turn.text, width - indent.length).map(text => [span(indent + text, tone)]);
}

/** Each prompt gets a heading, and so does all that the agent did after it. The keys for hunks jump between those. */
function layOutTurns(turns: readonly Turn[], width: number): Document {
	const lines: Line[] = [];
	const headings: Anchor[] = [];
	let previous: Turn | undefined;
	for (const turn of turns) {
		if (!previous || previous.kind === 'prompt' || turn.kind === 'prompt') {
			if (previous) {
				lines.push([]);
			}

			headings.push({line: lines.length});
			lines.push([span(turn.kind === 'prompt' ? 'Prompt' : 'Agent', 'bold')]);
		}

		lines.push(...turnLines(turn, width));
		previous = turn;
	}

	return {lines, hunks: headings};
}

export function conversationDocument(turns: readonly Turn[], {isLive, agent}: Attempt): Document {
	if (turns.length === 0) {
		return message(isLive && agent !== plainAgent
			? 'Nothing has been said yet, or the agent has not written it down. Output has its screen.'
			: 'No conversation was recorded. Output has what the command printed.');
	}

	let cached: {width: number; document: Document} | undefined;
	return {
		lines: [],
		reflow(width) {
			if (cached?.width !== width) {
				cached = {width, document: layOutTurns(turns, width)};
			}

			return cached.document;
		},
	};
}
