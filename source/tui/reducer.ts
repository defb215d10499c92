// The browser's next state after a key, or after something has been read.
import type {Engine} from '../git/readers/reader.js';
import {ask} from './actions/ask.js';
import {
	followRows, jumpInDiff, moveInDiff, pick, withCursorInView, withReview,
} from './diff/moves.js';
import {diffViewOf} from './diff/view.js';
import type {ApplyPreview} from './feed/apply-preview.js';
import {helpLines, type KeyUpdate} from './keys.js';
import {
	body, inside, sidewaysStep, type Size,
} from './layout.js';
import {
	clamp, relist, select, skipHeading, toggleMark, unscrolled,
} from './list-moves.js';
import {type Model} from './model.js';
import {click, turnWheel} from './mouse.js';
import {
	documentOf, isCurrent, isHeadingAt, lastScroll, layoutOf, listRows, pickedCheckpoint, tabs, tabsOf,
	viewOf, type ActionOutcome, type Content, type Entry, type State, type Tab,
} from './state.js';
import {back, confirm, edit} from './typing.js';

export type Update
	= | KeyUpdate
		| {type: 'resized'; size: Size}
		| {type: 'listed'; ids: readonly string[]; headings?: State['headings']; now: number}
		| {type: 'ticked'; now: number}
		| {type: 'filterProblem'; problem: string | undefined}
		| {type: 'previewed'; id: string; preview: ApplyPreview | undefined}
		| {type: 'done'; outcome: ActionOutcome}
		| {type: 'loaded'; entries: readonly Entry[]}
		| {type: 'read'; content: Content}
		| {type: 'engine'; engine: Engine}
		| {type: 'notice'; notice: string | undefined};

type UpdateOf<Type extends Update['type']> = Extract<Update, {type: Type}>;

const showTab = (state: State, tab: Tab): State => tab === state.tab ? state : {...state, ...unscrolled, tab};

function cycleTabs(state: State, {direction}: UpdateOf<'cycle'>): State {
	const all = tabsOf(state);
	const next = all.at((all.indexOf(state.tab) + direction) % all.length);
	return next ? showTab(state, next) : state;
}

function move(state: State, {lines = 0, pages = 0, isOtherPane = false}: UpdateOf<'move'>): State {
	const distance = (rows: number) => lines + Math.trunc(pages * rows);
	if (state.help !== undefined) {
		return {...state, help: state.help + distance(inside(body(state.size)).rows)};
	}

	const movesDetail = isOtherPane ? state.focus === 'list' : state.focus === 'detail';
	const view = movesDetail ? diffViewOf(state) : undefined;
	if (view) {
		return moveInDiff(state, view, {lines, pages});
	}

	return movesDetail
		? {...state, scroll: state.scroll + distance(inside(layoutOf(state).detail).rows)}
		: select(state, state.selected + distance(listRows(state)));
}

function jump(state: State, {to, direction}: UpdateOf<'jump'>): State {
	const document = documentOf(state);
	const {checkpoints} = document;
	if (checkpoints && to === 'hunks' && state.review.search === '') {
		const picked = pickedCheckpoint(state);
		const index = picked === undefined ? -1 : checkpoints.indexOf(picked);
		return {...state, ...unscrolled, checkpoint: checkpoints[clamp(index + direction, checkpoints.length - 1)]};
	}

	const view = diffViewOf(state);
	if (view) {
		return jumpInDiff(state, view, to, direction);
	}

	const starts = document.hunks?.map(({line}) => line) ?? [];
	const scroll = direction > 0
		? starts.find(line => line > state.scroll) ?? state.scroll
		: starts.findLast(line => line < state.scroll) ?? 0;
	return {...state, scroll};
}

function pan(state: State, {direction}: UpdateOf<'pan'>): State {
	if (state.focus === 'list') {
		return direction > 0 ? {...state, focus: 'detail'} : state;
	}

	if (direction < 0 && state.sideways === 0) {
		return {...state, focus: 'list'};
	}

	return {...state, sideways: state.sideways + (direction * sidewaysStep)};
}

/** In a diff that has the screen, `/` searches it. Anywhere else, it filters the list. */
function startTyping(state: State): State {
	return state.focus === 'detail' && diffViewOf(state)
		? withReview(state, {isSearching: true, search: '', isInTree: false})
		: {...state, isFiltering: true, focus: 'list'};
}

function toggle(state: State, {what}: UpdateOf<'toggle'>): State {
	if (what === 'isNewOnly') {
		return withReview({...state, ...unscrolled, tab: 'Diff'}, {isNewOnly: !state.review.isNewOnly});
	}

	const view = diffViewOf(state);
	if (what === 'isInTree') {
		const opened: State = {...(view ? state : showTab(state, 'Diff')), focus: 'detail'};
		return withReview(opened, {isInTree: !state.review.isInTree});
	}

	const isOn = what === 'wraps' ? state.review.wraps && state.sideways === 0 : view?.isSplit;
	return view ? withReview({...state, sideways: 0}, {[what]: !isOn}) : state;
}

function finishAction(state: State, {outcome}: UpdateOf<'done'>): State {
	const {action, ids, review} = state;
	const started = outcome.started ? ids.findIndex(id => id.endsWith(outcome.started ?? '')) : -1;
	const picks = action?.kind === 'apply' && outcome.isGood ? new Set<string>() : review.picks;
	return {
		...withReview(started === -1 ? state : select(state, started), {picks}),
		...(outcome.isQuiet ? {notice: outcome.lines.join(' ')} : {dialog: {kind: 'outcome', ...outcome}}),
		command: action?.kind === 'start' && !outcome.isGood ? action.text ?? '' : state.command,
		action: undefined,
		checkpoint: undefined,
		help: undefined,
	};
}

function receiveContent(state: State, {content}: UpdateOf<'read'>): State {
	if (!isCurrent(state, content)) {
		return state;
	}

	const wasAtEnd = content.tab === 'Output' && isCurrent(state, state.content) && state.scroll >= lastScroll(state);
	return {...state, content, scroll: wasAtEnd ? Number.POSITIVE_INFINITY : state.scroll};
}

function receiveEntries(state: State, update: UpdateOf<'loaded'>): State {
	const entries = new Map(state.entries);
	for (const entry of update.entries) {
		entries.set(entry.id, entry);
	}

	return {...state, entries};
}

function receivePreview(state: State, {id, preview}: UpdateOf<'previewed'>): State {
	const previews = new Map(state.previews);
	if (preview) {
		previews.set(id, preview);
	} else {
		previews.delete(id);
	}

	return {...state, previews};
}

const handlers: {[Type in Update['type']]: (state: State, update: UpdateOf<Type>) => State} = {
	move,
	jump,
	pan,
	confirm,
	back,
	mark: toggleMark,
	toggle,
	pick,
	wheel: (state, {pointer, direction}) => turnWheel(state, pointer, direction),
	click: (state, {pointer}) => click(state, pointer),
	open: state => ({
		...withReview(showTab(state, state.tab === 'Overview' ? 'Diff' : state.tab), {isInTree: false}),
		focus: 'detail',
	}),
	tab: (state, {index}) => showTab(state, tabs[index] ?? state.tab),
	cycle: cycleTabs,
	help: state => ({...state, help: state.help === undefined ? 0 : undefined}),
	group: state => ({...state, isGrouped: !state.isGrouped, focus: 'list'}),
	filter: startTyping,
	edit: (state, {key}) => edit(state, key),
	ask: (state, {kind}) => ask(state, kind),
	resized: (state, {size}) => ({...state, size}),
	listed: (state, {ids, headings = new Map<string, string>(), now}) => ({...relist(state, ids, headings), now}),
	ticked: (state, {now}) => ({...state, now}),
	filterProblem: (state, {problem}) => ({...state, filterProblem: problem}),
	loaded: receiveEntries,
	previewed: receivePreview,
	read: receiveContent,
	done: finishAction,
	engine: (state, {engine}) => ({...state, engine}),
	notice: (state, {notice}) => ({...state, notice}),
};

/** The type is passed apart from its update, which lets the compiler see that the handler fits. */
function handle<Type extends Update['type']>(state: State, type: Type, update: UpdateOf<Type>): State {
	return handlers[type](state, update);
}

/** An action's outcome stays until one of these, which also has its usual effect. */
const dismissingUpdates = new Set<Update['type']>([
	'move', 'jump', 'mark', 'pan', 'open', 'tab', 'cycle', 'help', 'group', 'filter', 'ask', 'toggle', 'pick',
]);

function withValidSelection(state: State): State {
	const {ids, marks, tab} = state;
	return {
		...state,
		selected: skipHeading(state, clamp(state.selected, ids.length - 1), 1),
		focus: ids.length === 0 ? 'list' : state.focus,
		tab: tab === 'Compare' && marks.length < 2 ? 'Overview' : tab,
	};
}

/** Scrolls the list no further than brings the selection into view, with its heading if that is just above. */
function listTopOf(state: State): number {
	const {selected, listTop, ids} = state;
	const rows = listRows(state);
	const firstNeeded = isHeadingAt(state, selected - 1) ? selected - 1 : selected;
	return clamp(Math.max(Math.min(listTop, firstNeeded), selected - rows + 1), ids.length - rows);
}

function withValidScrolling(state: State): State {
	const lastHelpScroll = helpLines.length - inside(body(state.size)).rows;
	const view = diffViewOf(state);
	return {
		...(view ? withCursorInView(state, view) : {...state, scroll: clamp(state.scroll, lastScroll(state))}),
		listTop: listTopOf(state),
		help: state.help === undefined ? undefined : clamp(state.help, lastHelpScroll),
	};
}

/** What was picked or searched for in one diff does not carry over to another. */
function withValidReview(state: State, before: State): State {
	const {focus, review} = state;
	const isSameDiff = isCurrent(state, viewOf(before));
	const isInDiff = focus === 'detail' && state.tab === before.tab;
	const keepsPicks = state.tab === 'Diff' && isSameDiff;
	const valid = withReview(state, {
		picks: keepsPicks || review.picks.size === 0 ? review.picks : new Set(),
		isInTree: review.isInTree && focus === 'detail' && (isInDiff || state.tab === 'Diff'),
		search: isInDiff ? review.search : '',
	});
	const [was, is] = isSameDiff ? [diffViewOf(before), diffViewOf(valid)] : [];
	return was && is && was.all !== is.all ? followRows(valid, was, is) : valid;
}

export function reduce(state: State, update: Update): State {
	const dismissesOutcome = state.dialog?.kind === 'outcome' && dismissingUpdates.has(update.type);
	const next = handle(dismissesOutcome ? {...state, dialog: undefined} : state, update.type, update);
	return withValidScrolling(withValidReview(withValidSelection(next), state));
}

export type BrowserModel = Model<State, Update>;
