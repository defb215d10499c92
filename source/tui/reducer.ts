import type {Engine} from '../git/readers/reader.js';
import {ask} from './actions.js';
import {helpLines, type KeyAction} from './keys.js';
import {body, inside, type Size} from './layout.js';
import {
	atTop, select, clamp, mark, relist, skipHeading,
} from './list-moves.js';
import {type Model} from './model.js';
import type {DeedOutcome} from './perform.js';
import {
	documentOf, isCurrent, lastScroll, layoutOf, listRows, tabs, pickedCheckpoint, tabsOf, type Content, type Entry, type State, type Tab, type Fit,
} from './state.js';
import {agree, back, edit} from './typing.js';

export type Action
	= | KeyAction
		| {type: 'resized'; size: Size}
		| {type: 'listed'; ids: readonly string[]; headings?: State['headings']; now: number}
		| {type: 'ticked'; now: number}
		| {type: 'misread'; problem: string | undefined}
		| {type: 'fitted'; id: string; fit: Fit | undefined}
		| {type: 'done'; outcome: DeedOutcome}
		| {type: 'loaded'; entries: readonly Entry[]}
		| {type: 'read'; content: Content}
		| {type: 'engine'; engine: Engine}
		| {type: 'notice'; notice: string | undefined};

const sidewaysStep = 16;

const showTab = (state: State, tab: Tab): State => tab === state.tab ? state : {...state, ...atTop, tab};

function move(state: State, {lines = 0, pages = 0, isOtherPane = false}: Extract<KeyAction, {type: 'move'}>): State {
	const distance = (rows: number) => lines + Math.trunc(pages * rows);
	if (state.help !== undefined) {
		return {...state, help: state.help + distance(inside(body(state.size)).rows)};
	}

	return (state.focus === 'list') === isOtherPane
		? {...state, scroll: state.scroll + distance(inside(layoutOf(state).detail).rows)}
		: select(state, state.selected + distance(listRows(state)));
}

function jump(state: State, {to, direction}: Extract<KeyAction, {type: 'jump'}>): State {
	const {checkpoints} = documentOf(state);
	if (checkpoints && to === 'hunks') {
		return {...state, ...atTop, checkpoint: checkpoints[clamp(checkpoints.indexOf(pickedCheckpoint(state)!) + direction, checkpoints.length - 1)]};
	}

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

function receive(state: State, content: Content): State {
	if (!isCurrent(state, content)) {
		return state;
	}

	const isFollowing = content.tab === 'Output' && isCurrent(state, state.content) && state.scroll >= lastScroll(state);
	return {...state, content, scroll: isFollowing ? Number.POSITIVE_INFINITY : state.scroll};
}

const changes: {[Type in Action['type']]: (state: State, action: Extract<Action, {type: Type}>) => State} = {
	move,
	jump,
	mark,
	agree,
	back,
	pan: (state, {direction}) => pan(state, direction),
	open: state => ({...showTab(state, state.tab === 'Overview' ? 'Diff' : state.tab), focus: 'detail'}),
	tab: (state, {index}) => showTab(state, tabs[index] ?? state.tab),
	cycle: (state, {direction}) => showTab(state, tabsOf(state).at((tabsOf(state).indexOf(state.tab) + direction) % tabsOf(state).length)!),
	help: state => ({...state, help: state.help === undefined ? 0 : undefined}),
	group: state => ({...state, isGrouped: !state.isGrouped, focus: 'list'}),
	filter: state => ({...state, isFiltering: true, focus: 'list'}),
	edit: (state, {key}) => edit(state, key),
	ask: (state, {deed}) => ask(state, deed),
	resized: (state, {size}) => ({...state, size}),
	listed: (state, {ids, headings = new Map<string, string>(), now}) => ({...relist(state, ids, headings), now}),
	ticked: (state, {now}) => ({...state, now}),
	misread: (state, {problem}) => ({...state, filterProblem: problem}),
	loaded: (state, {entries}) => ({...state, entries: new Map([...state.entries, ...entries.map(entry => [entry.id, entry] as const)])}),
	fitted: (state, {id, fit}) => ({...state, fits: new Map([...[...state.fits].filter(([other]) => other !== id), ...(fit ? [[id, fit] as const] : [])])}),
	read: (state, {content}) => receive(state, content),
	done: (state, {outcome}) => ({
		...state, deed: undefined, checkpoint: undefined, help: undefined, dialog: {kind: 'outcome', ...outcome},
	}),
	engine: (state, {engine}) => ({...state, engine}),
	notice: (state, {notice}) => ({...state, notice}),
};

const keyActions = new Set<Action['type']>(['move', 'jump', 'mark', 'pan', 'open', 'tab', 'cycle', 'help', 'group', 'filter', 'ask']);

/** An outcome stays until the next key, which also has its usual effect. */
function apply(state: State, action: Action): State {
	// The change is chosen by the action's type, which the compiler cannot follow.
	// eslint-disable-next-line @typescript-eslint/no-unsafe-type-assertion
	const change = changes[action.type] as (state: State, action: Action) => State;
	return change(state.dialog?.kind === 'outcome' && keyActions.has(action.type) ? {...state, dialog: undefined} : state, action);
}

/** Brings every position back within what there is, with the selection in view. */
function settle(loose: State): State {
	const {ids, help, size, headings, marks} = loose;
	const selected = skipHeading(loose, clamp(loose.selected, ids.length - 1), 1);
	const state: State = {
		...loose, selected, focus: ids.length === 0 ? 'list' : loose.focus, tab: loose.tab === 'Compare' && marks.length < 2 ? 'Overview' : loose.tab,
	};
	const rows = listRows(state);
	const first = headings.has(ids[selected - 1] ?? '') ? selected - 1 : selected;
	return {
		...state,
		listTop: clamp(Math.max(Math.min(state.listTop, first), selected - rows + 1), ids.length - rows),
		scroll: clamp(state.scroll, lastScroll(state)),
		help: help === undefined ? undefined : clamp(help, helpLines.length - inside(body(size)).rows),
	};
}

export const reduce = (state: State, action: Action): State => settle(apply(state, action));

export type BrowserModel = Model<State, Action>;
