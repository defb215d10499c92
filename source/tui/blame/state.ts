// What `blame --interactive` shows, and what each key does to it.
import type {TracedLine} from '../../provenance/blame.js';
import type {KeyAction} from '../keys.js';
import {body, inside, type Size} from '../layout.js';
import type {Line} from '../line.js';
import {clamp} from '../list-moves.js';

export type BlameState = {size: Size; file: string; lines: readonly TracedLine[]; code: (index: number) => Line; cursor: number; top: number; sideways: number};

export type BlameAction = KeyAction | {type: 'resized'; size: Size};

/** The file has the room, and below it is who wrote the line under the cursor. */
export function blameLayout(size: Size): {code: Size; origin: Size} {
	const {columns, rows} = body(size);
	const height = Math.min(Math.max(Math.floor(rows / 3), 6), 12, rows - 3);
	return {code: {columns, rows: rows - height}, origin: {columns, rows: height}};
}

/** The start of the next or previous stretch that an agent wrote. */
function nextStretch({lines, cursor}: BlameState, direction: number): number {
	const ownerAt = (index: number) => lines[index]?.attempt ?? lines[index]?.session;
	const starts = [...lines.keys()].filter(index => ownerAt(index) !== undefined && ownerAt(index) !== ownerAt(index - 1));
	return (direction > 0 ? starts.find(index => index > cursor) : starts.findLast(index => index < cursor)) ?? cursor;
}

export function reduceBlame(state: BlameState, action: BlameAction): BlameState {
	const size = action.type === 'resized' ? action.size : state.size;
	const {rows} = inside(blameLayout(size).code);
	const moved = action.type === 'move' ? state.cursor + (action.lines ?? 0) + Math.trunc((action.pages ?? 0) * rows) : state.cursor;
	const cursor = clamp(action.type === 'jump' ? nextStretch(state, action.direction) : moved, state.lines.length - 1);
	return {
		...state,
		size,
		cursor,
		top: clamp(Math.max(Math.min(state.top, cursor), cursor - rows + 1), state.lines.length - rows),
		sideways: Math.max(state.sideways + (action.type === 'pan' ? action.direction * 16 : 0), 0),
	};
}
