// How the selection moves through the list, and how the list changes under it.
import {selectedAttempt, type State} from './state.js';

export const clamp = (value: number, most: number) => Math.max(0, Math.min(value, most));

/** Every heading has an attempt after it, and all but the first one before. */
export function skipHeading({ids, headings}: State, index: number, direction: number): number {
	return headings.has(ids[index] ?? '') ? index + (direction < 0 && index > 0 ? -1 : 1) : index;
}

export const atTop = {scroll: 0, sideways: 0};

export function select(state: State, index: number): State {
	const selected = skipHeading(state, clamp(index, state.ids.length - 1), index - state.selected);
	return selected === state.selected
		? state
		: {
			...state, ...atTop, selected, checkpoint: undefined, tab: state.tab === 'Compare' ? 'Overview' : state.tab,
		};
}

/** The selection stays on its attempt, and on its row unless the list is at its top, where newcomers appear. */
export function relist(state: State, ids: readonly string[], headings: State['headings']): State {
	const index = ids.indexOf(state.ids[state.selected] ?? '');
	return {
		...state, ids, headings, ...(index === -1 ? {...atTop, selected: 0, checkpoint: undefined} : {selected: index, listTop: state.listTop === 0 ? 0 : state.listTop + index - state.selected}),
	};
}

/** A third mark takes the place of the second. */
export function mark(state: State): State {
	const id = selectedAttempt(state)?.id;
	if (id === undefined) {
		return state;
	}

	const marks = state.marks.includes(id) ? state.marks.filter(other => other !== id) : [...state.marks.slice(0, 1), id];
	return {
		...state, ...atTop, marks, tab: marks.length === 2 ? 'Compare' : state.tab, notice: marks.length === 1 ? 'Mark another attempt to compare the two.' : undefined,
	};
}
