import type {Checkpoint} from '../../store/refs/checkpoints.js';
import {span, type Line} from '../line.js';
import {under, type Document} from './document.js';

const shownAround = 4;

/** The timeline near the checkpoint that is picked, and below it what that one changed. */
export function checkpointsDocument(checkpoints: readonly Checkpoint[], picked: Checkpoint, change: Document): Document {
	const first = Math.max(Math.min(checkpoints.indexOf(picked) - shownAround, checkpoints.length - (2 * shownAround) - 1), 0);
	const shown = checkpoints.slice(first, first + (2 * shownAround) + 1);
	const more = (amount: number, word: string): Line[] => amount > 0 ? [[span(`┊ ${amount} ${word}`, 'dim')]] : [];
	const row = (checkpoint: Checkpoint): Line => {
		const weight = checkpoint === picked ? 'bold' : undefined;
		const time = new Date(checkpoint.time).toTimeString().slice(0, 8);
		return [span(checkpoint === picked ? '● ' : '○ ', 'cyan'), span(String(checkpoint.number).padStart(String(checkpoints.length).length), 'yellow', weight), span(`  ${time}  `, 'dim'), span(checkpoint.reason, weight)];
	};

	const timeline = [...more(first, 'earlier'), ...shown.map(checkpoint => row(checkpoint)), ...more(checkpoints.length - first - shown.length, 'later')];
	return {...under([...timeline, [], [span(`What checkpoint ${picked.number} changed`, 'bold')], []], change), checkpoints: checkpoints.map(({number}) => number)};
}
