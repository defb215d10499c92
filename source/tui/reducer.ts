import type {Engine} from '../git/reader.js';
import {helpLines, type Intent} from './keys.js';
import {body, inside, type Size} from './layout.js';
import {
	documentOf, isCurrent, lastScroll, layoutOf, listRows, tabs, type Content, type Entry, type State, type Tab,
} from './state.js';

export type Action
	= | Intent
		| {type: 'resized'; size: Size}
		| {type: 'listed'; ids: readonly string[]; now: number}
		| {type: 'loaded'; entries: readonly Entry[]}
		| {type: 'read'; content: Content}
		| {type: 'engine'; engine: Engine}
		| {type: 'notice'; notice: string | undefined};

const sidewaysStep = 16;

const clamp = (value: number, most: number) => Math.max(0, Math.min(value, most));

function select(state: State, index: number): State {
	const selected = clamp(index, state.ids.length - 1);
	return selected === state.selected
		? state
		: {
			...state, selected, scroll: 0, sideways: 0,
		};
}

const showTab = (state: State, tab: Tab): State => tab === state.tab
	? state
	: {
		...state, tab, scroll: 0, sideways: 0,
	};

function move(state: State, {lines = 0, pages = 0, isOtherPane = false}: Extract<Intent, {type: 'move'}>): State {
	const distance = (rows: number) => lines + Math.trunc(pages * rows);
	if (state.help !== undefined) {
		return {...state, help: state.help + distance(inside(body(state.size)).rows)};
	}

	return (state.focus === 'list') === isOtherPane
		? {...state, scroll: state.scroll + distance(inside(layoutOf(state).detail).rows)}
		: select(state, state.selected + distance(listRows(state)));
}

function jump(state: State, {to, direction}: Extract<Intent, {type: 'jump'}>): State {
	const starts = documentOf(state)[to]?.map(({line}) => line) ?? [];
	const target = direction > 0 ? starts.find(line => line > state.scroll) : starts.findLast(line => line < state.scroll) ?? 0;
	return {...state, scroll: target ?? state.scroll};
}

function pan(state: State, direction: number): State {
	if (state.focus === 'list') {
		return direction > 0 ? {...state, focus: 'detail'} : state;
	}

	return direction < 0 && state.sideways === 0 ? {...state, focus: 'list'} : {...state, sideways: state.sideways + (direction * sidewaysStep)};
}

/** The selection stays on its attempt, and on its row unless the list is at its top, where newcomers appear. */
function relist(state: State, ids: readonly string[]): State {
	const index = ids.indexOf(state.ids[state.selected] ?? '');
	if (index === -1) {
		return {
			...state, ids, scroll: 0, sideways: 0,
		};
	}

	return {
		...state, ids, selected: index, listTop: state.listTop === 0 ? 0 : state.listTop + index - state.selected,
	};
}

function receive(state: State, content: Content): State {
	if (!isCurrent(state, content)) {
		return state;
	}

	const isFollowing = content.tab === 'Output' && isCurrent(state, state.content) && state.scroll >= lastScroll(state);
	return {...state, content, scroll: isFollowing ? Number.POSITIVE_INFINITY : state.scroll};
}

function apply(state: State, action: Action): State {
	switch (action.type) {
		case 'move': {
			return move(state, action);
		}

		case 'jump': {
			return jump(state, action);
		}

		case 'pan': {
			return pan(state, action.direction);
		}

		case 'open': {
			return {...showTab(state, state.tab === 'Overview' ? 'Diff' : state.tab), focus: 'detail'};
		}

		case 'back': {
			return state.help === undefined ? {...state, focus: 'list', sideways: 0} : {...state, help: undefined};
		}

		case 'tab': {
			return showTab(state, tabs[action.index] ?? state.tab);
		}

		case 'cycle': {
			return showTab(state, tabs.at((tabs.indexOf(state.tab) + action.direction) % tabs.length)!);
		}

		case 'help': {
			return {...state, help: state.help === undefined ? 0 : undefined};
		}

		case 'resized': {
			return {...state, size: action.size};
		}

		case 'listed': {
			return {...relist(state, action.ids), now: action.now};
		}

		case 'loaded': {
			return {...state, entries: new Map([...state.entries, ...action.entries.map(entry => [entry.id, entry] as const)])};
		}

		case 'read': {
			return receive(state, action.content);
		}

		case 'engine': {
			return {...state, engine: action.engine};
		}

		case 'notice': {
			return {...state, notice: action.notice};
		}
	}
}

/** Brings every position back within what there is, with the selection in view. */
function settle(loose: State): State {
	const {ids, help, size} = loose;
	const selected = clamp(loose.selected, ids.length - 1);
	const state: State = {...loose, selected, focus: ids.length === 0 ? 'list' : loose.focus};
	const rows = listRows(state);
	return {
		...state,
		listTop: clamp(Math.max(Math.min(state.listTop, selected), selected - rows + 1), ids.length - rows),
		scroll: clamp(state.scroll, lastScroll(state)),
		help: help === undefined ? undefined : clamp(help, helpLines.length - inside(body(size)).rows),
	};
}

export const reduce = (state: State, action: Action): State => settle(apply(state, action));
