// What `blame --interactive` shows, and what each key does to it.
import type {TracedLine} from '../../provenance/blame.js';
import type {KeyUpdate} from '../keys.js';
import {
	body, inside, sidewaysStep, type Size,
} from '../layout.js';
import type {Line} from '../line.js';
import {clamp} from '../list-moves.js';

export type BlameState = {
	size: Size;
	file: string;
	/** Never empty. */
	lines: readonly TracedLine[];
	paintedAt: (index: number) => Line;
	/** This and `top` are indexes into `lines`. */
	cursor: number;
	top: number;
	sideways: number;
};

export type BlameUpdate = KeyUpdate | {type: 'resized'; size: Size};

export function lineAtCursor({lines, cursor}: BlameState): TracedLine {
	const line = lines[cursor];
	if (!line) {
		throw new RangeError('The cursor is on no line of the file.');
	}

	return line;
}

const minOriginRows = 6;
const maxOriginRows = 12;
const minCodeRows = 3;

/** The file has the room, and below it is who wrote the line under the cursor. */
export function blameLayout(size: Size): {code: Size; origin: Size} {
	const {columns, rows} = body(size);
	const originRows = Math.min(Math.max(Math.floor(rows / 3), minOriginRows), maxOriginRows, rows - minCodeRows);
	return {code: {columns, rows: rows - originRows}, origin: {columns, rows: originRows}};
}

/** The start of the next or previous stretch that an agent wrote. */
function nextStretch({lines, cursor}: BlameState, direction: number): number {
	const ownerAt = (index: number) => lines[index]?.attempt ?? lines[index]?.session;
	const startsStretch = (index: number) => ownerAt(index) !== undefined
		&& (ownerAt(index) !== ownerAt(index - 1) || lines[index]?.turn?.number !== lines[index - 1]?.turn?.number);
	const starts = [...lines.keys()].filter(index => startsStretch(index));
	const start = direction > 0 ? starts.find(index => index > cursor) : starts.findLast(index => index < cursor);
	return start ?? cursor;
}

function movedCursor(state: BlameState, update: BlameUpdate, pageRows: number): number {
	if (update.type === 'move') {
		const {lines = 0, pages = 0} = update;
		return state.cursor + lines + Math.trunc(pages * pageRows);
	}

	if (update.type === 'wheel') {
		return state.cursor + update.direction;
	}

	return update.type === 'jump' ? nextStretch(state, update.direction) : state.cursor;
}

export function reduceBlame(state: BlameState, update: BlameUpdate): BlameState {
	const size = update.type === 'resized' ? update.size : state.size;
	const {rows} = inside(blameLayout(size).code);
	const cursor = clamp(movedCursor(state, update, rows), state.lines.length - 1);
	const top = clamp(Math.max(Math.min(state.top, cursor), cursor - rows + 1), state.lines.length - rows);
	const panned = update.type === 'pan' ? update.direction * sidewaysStep : 0;
	return {
		...state, size, cursor, top, sideways: Math.max(state.sideways + panned, 0),
	};
}
