import type {Checkpoint} from '../../store/refs/checkpoints.js';
import {span, type Line} from '../line.js';
import {withHeading, type Document} from './document.js';

const shownOnEachSide = 4;
const maxShown = (2 * shownOnEachSide) + 1;

function timelineRow({number, time, reason}: Checkpoint, isPicked: boolean, digits: number): Line {
	const weight = isPicked ? 'bold' : undefined;
	const clock = new Date(time).toTimeString().slice(0, 'HH:MM:SS'.length);
	return [
		span(isPicked ? '● ' : '○ ', 'cyan'),
		span(String(number).padStart(digits), 'yellow', weight),
		span(`  ${clock}  `, 'dim'),
		span(reason, weight),
	];
}

const leftOut = (amount: number, word: string): Line[] => amount > 0 ? [[span(`┊ ${amount} ${word}`, 'dim')]] : [];

function timeline(checkpoints: readonly Checkpoint[], picked: Checkpoint): Line[] {
	const first = Math.max(Math.min(checkpoints.indexOf(picked) - shownOnEachSide, checkpoints.length - maxShown), 0);
	const shown = checkpoints.slice(first, first + maxShown);
	const digits = String(checkpoints.length).length;
	return [
		...leftOut(first, 'earlier'),
		...shown.map(checkpoint => timelineRow(checkpoint, checkpoint === picked, digits)),
		...leftOut(checkpoints.length - first - shown.length, 'later'),
	];
}

/** The timeline near the checkpoint that is picked, and below it what that one changed. */
export function checkpointsDocument(all: readonly Checkpoint[], picked: Checkpoint, change: Document): Document {
	const heading = [...timeline(all, picked), [], [span(`What checkpoint ${picked.number} changed`, 'bold')], []];
	return {...withHeading(heading, change), checkpoints: all.map(({number}) => number)};
}
