// How the selection moves through the list, and how the list changes under it.
import {
	isHeadingAt, selectedAttempt, selectedId, type State,
} from './state.js';

/** Within 0 and `max`. It is 0 if `max` is negative. */
export const clamp = (value: number, max: number) => Math.max(0, Math.min(value, max));

/** Every heading has an attempt after it, and all but the first have one before. */
export function skipHeading(state: State, index: number, direction: number): number {
	if (!isHeadingAt(state, index)) {
		return index;
	}

	return direction < 0 && index > 0 ? index - 1 : index + 1;
}

export const unscrolled = {scroll: 0, sideways: 0, cursor: 0};

export function select(state: State, index: number): State {
	const selected = skipHeading(state, clamp(index, state.ids.length - 1), index - state.selected);
	if (selected === state.selected) {
		return state;
	}

	const tab = state.tab === 'Compare' ? 'Overview' : state.tab;
	return {
		...state, ...unscrolled, selected, checkpoint: undefined, tab,
	};
}

/** The selection stays on its attempt, and on its row unless the list is at its top, where new attempts appear. */
export function relist(state: State, ids: readonly string[], headings: State['headings']): State {
	const relisted = {...state, ids, headings};
	const selected = ids.indexOf(selectedId(state));
	if (selected === -1) {
		return {
			...relisted, ...unscrolled, selected: 0, checkpoint: undefined,
		};
	}

	const listTop = state.listTop === 0 ? 0 : state.listTop + selected - state.selected;
	return {...relisted, selected, listTop};
}

/** A third mark takes the place of the second. */
export function toggleMark(state: State): State {
	const id = selectedAttempt(state)?.id;
	if (id === undefined) {
		return state;
	}

	const isMarked = state.marks.includes(id);
	const marks = isMarked ? state.marks.filter(other => other !== id) : [...state.marks.slice(0, 1), id];
	return {
		...state,
		...unscrolled,
		marks,
		tab: marks.length === 2 ? 'Compare' : state.tab,
		notice: marks.length === 1 ? 'Mark another attempt to compare the two.' : undefined,
	};
}
