import type {Place} from '../../attempts/review/line-comments.js';
import type {State} from '../state.js';
import {codeIn} from './rows.js';
import {diffViewOf} from './view.js';

const rowsOfChange = (state: State) => state.tab === 'Diff' ? diffViewOf(state)?.all.rows ?? [] : [];

/** The line of the attempt's change that the cursor is on, or that the comment under the cursor is about. */
export function placeAtCursor(state: State): Place | undefined {
	const row = state.focus === 'detail' ? rowsOfChange(state)[state.cursor] : undefined;
	if (row?.kind === 'comment') {
		return {path: row.comment.path, line: row.comment.line, isRemoved: row.comment.isRemoved};
	}

	const [{oldNumber, newNumber} = {oldNumber: undefined, newNumber: undefined}] = codeIn(row);
	if (row?.file && newNumber !== undefined) {
		return {path: row.file.path, line: newNumber};
	}

	const oldPath = row?.file?.previousPath ?? row?.file?.path;
	return oldPath && oldNumber ? {path: oldPath, line: oldNumber, isRemoved: true} : undefined;
}

/** The nearest line to the cursor that the attempt's version of the file has. */
export function placeToEdit(state: State): Place | undefined {
	const rows = rowsOfChange(state);
	const file = rows[state.cursor]?.file;
	if (!file || file.status === 'deleted') {
		return undefined;
	}

	const numbersIn = (part: typeof rows) =>
		part.flatMap(row => row.file === file ? codeIn(row) : []).flatMap(({newNumber}) => newNumber ?? []);
	const line = numbersIn(rows.slice(state.cursor))[0] ?? numbersIn(rows.slice(0, state.cursor)).at(-1) ?? 1;
	return {path: file.path, line};
}
