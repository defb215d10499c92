// The filter, the search and the dialogs: what typing, Enter and Escape do to them.
import {searchFor, withReview} from './diff/moves.js';
import type {State} from './state.js';

const maxTextLength = 2000;

function afterKey(text: string, key: string): string {
	if (key === 'backspace') {
		return [...text].slice(0, -1).join('');
	}

	if (key === 'ctrl-u') {
		return '';
	}

	if (key === 'ctrl-w') {
		return text.trimEnd().replace(/\S*$/u, '');
	}

	const isCharacter = [...key].length === 1;
	return isCharacter && text.length < maxTextLength ? text + key : text;
}

export function edit(state: State, key: string): State {
	const {dialog, review} = state;
	if (review.isSearching) {
		return searchFor(state, afterKey(review.search, key));
	}

	if (dialog?.kind !== 'text') {
		return {...state, filter: afterKey(state.filter, key)};
	}

	const action = {...dialog.action, text: afterKey(dialog.action.text ?? '', key)};
	return {...state, dialog: {...dialog, action}};
}

export function confirm(state: State): State {
	const {dialog} = state;
	const action = dialog && dialog.kind !== 'outcome' ? dialog.action : state.action;
	return {
		...withReview(state, {isSearching: false}), isFiltering: false, dialog: undefined, action,
	};
}

/** Closes the innermost thing that is open. */
export function back(state: State): State {
	if (state.dialog !== undefined || state.help !== undefined) {
		return {...state, dialog: undefined, help: undefined};
	}

	const {isSearching, search, isInTree} = state.review;
	if (isSearching || search !== '') {
		return withReview(state, {isSearching: false, search: ''});
	}

	if (isInTree) {
		return withReview(state, {isInTree: false});
	}

	if (state.focus === 'detail') {
		return {...state, focus: 'list', sideways: 0};
	}

	const marks = state.isFiltering ? state.marks : [];
	return {
		...state, isFiltering: false, filter: '', filterProblem: undefined, marks,
	};
}
