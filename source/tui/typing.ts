// The filter and the dialogs: what typing, Enter and Escape do to them.
import type {State} from './state.js';

const longestText = 2000;

function edited(text: string, key: string): string {
	const changes = new Map([['backspace', () => [...text].slice(0, -1).join('')], ['ctrl-u', () => ''], ['ctrl-w', () => text.trimEnd().replace(/\S*$/u, '')]]);
	return changes.get(key)?.() ?? ([...key].length === 1 && text.length < longestText ? text + key : text);
}

export function edit(state: State, key: string): State {
	const {dialog} = state;
	return dialog?.kind === 'reason'
		? {...state, dialog: {...dialog, deed: {...dialog.deed, reason: edited(dialog.deed.reason ?? '', key)}}}
		: {...state, filter: edited(state.filter, key)};
}

export const agree = (state: State): State => ({
	...state, isFiltering: false, dialog: undefined, deed: state.dialog && 'deed' in state.dialog ? state.dialog.deed : state.deed,
});

/** Closes the innermost thing that is open. */
export function back(state: State): State {
	if (state.dialog ?? state.help !== undefined) {
		return {...state, dialog: undefined, help: undefined};
	}

	return state.focus === 'detail'
		? {...state, focus: 'list', sideways: 0}
		: {
			...state, isFiltering: false, filter: '', filterProblem: undefined, marks: state.isFiltering ? state.marks : [],
		};
}
