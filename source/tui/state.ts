// What the browser shows, and what follows from it. Nothing here touches a terminal or a repository.
import type {Range} from '../attempts/diff-range.js';
import type {Place} from '../attempts/review/line-comments.js';
import type {FilePick} from '../attempts/review/pick.js';
import type {Engine} from '../git/readers/reader.js';
import type {Attempt} from '../store/attempt.js';
import {describeUnreadable} from '../store/lookup.js';
import type {Unreadable} from '../store/records/record.js';
import type {Picks} from './diff/picks.js';
import {briefDocument} from './documents/brief.js';
import {wrap, message, type Document} from './documents/document.js';
import {overviewDocument} from './documents/overview.js';
import type {ApplyPreview} from './feed/apply-preview.js';
import {
	inside, layOut, listHeadingRows, listSize, minColumnsForTree, type Size, type Focus,
} from './layout.js';

export const tabs = ['Overview', 'Diff', 'Conversation', 'Output', 'Checkpoints'] as const;

/** `Compare` is there while two attempts are marked. */
export type Tab = typeof tabs[number] | 'Compare';

export type Entry = Attempt | Unreadable;

/** What one tab shows of one attempt. `variant` is the picked checkpoint, the other attempt, `new` or `brief`. */
export type View = {id: string; tab: Tab; variant?: string};

export type Content = View & {document: Document};

/** Something to be done to the repository. */
export type Action = {
	kind: 'apply' | 'discard' | 'undo' | 'rewind' | 'resume' | 'shell' | 'stop' | 'sync'
		| 'comment' | 'send' | 'edit' | 'start' | 'attach';
	/** The attempt. Empty for a sync, or to start one. */
	id: string;
	/** What was typed: a reason, a comment or a command. */
	text?: string;
	checkpoint?: number;
	/** The change that was on the screen, with the line in it that is meant, or what is picked of it. */
	range?: Range;
	place?: Place;
	picks?: FilePick[];
	/** The attempt was running when the person was asked. */
	isLive?: boolean;
};

export type ActionOutcome = {
	lines: string[];
	isGood: boolean;
	/** One line in the footer will do. */
	isQuiet?: boolean;
	/** The short id of an attempt that the action started. */
	started?: string;
};

export type Dialog
	= | {kind: 'confirm'; action: Action; question: string}
		| {kind: 'text'; action: Action; question: string; label: string}
		| ({kind: 'outcome'} & ActionOutcome);

/** How the person is going through a diff. */
export type Review = {
	wraps: boolean;
	/** Unless they have chosen, a wide pane has the two versions side by side. */
	isSplit?: boolean;
	/** Only what has changed since their last look is shown. */
	isNewOnly: boolean;
	/** Keys go to the tree of files. */
	isInTree: boolean;
	/** Keys go to the search. */
	isSearching: boolean;
	search: string;
	picks: Picks;
};

export type State = {
	size: Size;
	/** The rows of the list, newest first. Only attempts that have been near the screen are in `entries`. */
	ids: readonly string[];
	/** The rows that are an intent's heading and no attempt, with their text. */
	headings: ReadonlyMap<string, string>;
	entries: ReadonlyMap<string, Entry>;
	previews: ReadonlyMap<string, ApplyPreview>;
	selected: number;
	listTop: number;
	isGrouped: boolean;
	filter: string;
	/** Keys go to the filter. */
	isFiltering: boolean;
	/** What is wrong with the query typed so far. */
	filterProblem?: string;
	marks: readonly string[];
	focus: Focus;
	tab: Tab;
	/** The one that is picked in the timeline, if not the last. */
	checkpoint?: number;
	content?: Content;
	scroll: number;
	sideways: number;
	/** The row of a diff that keys act on. */
	cursor: number;
	review: Review;
	/** What the dialog for a new attempt begins with. */
	command: string;
	/** How far the help is scrolled, while it is open. */
	help?: number;
	dialog?: Dialog;
	/** It has been agreed to, and is not done yet. */
	action?: Action;
	engine: Engine;
	/** Stands in the footer until the next key. */
	notice?: string;
	now: number;
};

export const initialState = (ids: readonly string[], size: Size, now: number): State => ({
	size,
	ids,
	now,
	headings: new Map(),
	entries: new Map(),
	previews: new Map(),
	selected: 0,
	listTop: 0,
	isGrouped: false,
	filter: '',
	isFiltering: false,
	marks: [],
	focus: 'list',
	tab: 'Overview',
	scroll: 0,
	sideways: 0,
	cursor: 0,
	review: {
		wraps: true, isNewOnly: false, isInTree: false, isSearching: false, search: '', picks: new Set(),
	},
	command: '',
	engine: 'git',
});

const dialogBorderRows = 2;
/** What a dialog leaves to the panes and the footer. */
const rowsKeptFromDialog = 7;
/** Of a text that is too long, so many last lines are kept, since they say what to do next. */
const keptLastLines = 2;

/** A dialog's border, and the row for typing. */
const rowsAroundText = (dialog: Dialog) => dialogBorderRows + (dialog.kind === 'text' ? 1 : 0);

/** The dialog's text, with its middle left out if the panes would otherwise have no room. */
export function dialogLines(dialog: Dialog, size: Size): string[] {
	const texts = dialog.kind === 'outcome' ? dialog.lines : [dialog.question];
	const lines = texts.flatMap(text => wrap(text, inside(size).columns));
	const room = Math.max(size.rows - rowsKeptFromDialog - rowsAroundText(dialog), 1);
	const ending = ['…', ...lines.slice(-keptLastLines)];
	const isShortened = lines.length > room && room > keptLastLines + 1;
	return isShortened ? [...lines.slice(0, room - ending.length), ...ending] : lines.slice(0, room);
}

export function dialogHeight({dialog, size}: State): number {
	return dialog ? dialogLines(dialog, size).length + rowsAroundText(dialog) : 0;
}

/** The window without the dialog. */
export const roomOf = (state: State): Size => ({...state.size, rows: state.size.rows - dialogHeight(state)});

function hasTree(state: State): boolean {
	const fileCount = state.focus === 'detail' ? loadedDocument(state)?.diff?.patch.files.length ?? 0 : 0;
	return state.review.isInTree ? fileCount > 0 : fileCount > 1 && state.size.columns >= minColumnsForTree;
}

export const layoutOf = (state: State) => layOut(roomOf(state), state.focus, state.ids.length, hasTree(state));

/** How many rows the list has room for, whether or not it is on screen. */
export const listRows = (state: State) =>
	Math.max(inside(listSize(roomOf(state), state.ids.length)).rows - listHeadingRows, 1);

/** Empty if the list is. */
export const selectedId = ({ids, selected}: State) => ids[selected] ?? '';

export function isHeadingAt({ids, headings}: State, index: number): boolean {
	const id = ids[index];
	return id !== undefined && headings.has(id);
}

/** Nothing if its record has not been read yet, or cannot be. */
export function attemptAt({entries}: State, id: string): Attempt | undefined {
	const entry = entries.get(id);
	return entry && !('problem' in entry) ? entry : undefined;
}

export const selectedAttempt = (state: State) => attemptAt(state, selectedId(state));

export const tabsOf = ({marks}: State): Tab[] => marks.length === 2 ? [...tabs, 'Compare'] : [...tabs];

/** In a window this low, the overview under the list is brief. */
const maxRowsForBrief = 26;

export function viewOf(state: State): View {
	const {tab, checkpoint, marks: [firstMark, secondMark]} = state;
	if (tab === 'Compare' && firstMark !== undefined) {
		return {id: firstMark, tab, variant: secondMark};
	}

	const variants: Partial<Record<Tab, string | undefined>> = {
		Checkpoints: checkpoint?.toString(),
		Diff: state.review.isNewOnly ? 'new' : undefined,
		Overview: state.focus === 'list' && state.size.rows <= maxRowsForBrief ? 'brief' : undefined,
	};
	return {id: selectedId(state), tab, variant: variants[tab]};
}

export function isCurrent(state: State, content: View | undefined): boolean {
	const {id, tab, variant} = viewOf(state);
	return content?.tab === tab && content.id === id && content.variant === variant;
}

/** What has been read for the selected tab. A timeline stays on the screen while another of its checkpoints is read. */
export function loadedDocument(state: State): Document | undefined {
	const {content, tab} = state;
	const isSameTimeline = tab === 'Checkpoints' && content?.tab === tab && content.id === selectedId(state);
	return isSameTimeline || isCurrent(state, content) ? content?.document : undefined;
}

export function documentOf(state: State): Document {
	const entry = state.entries.get(selectedId(state));
	if (entry && 'problem' in entry) {
		return message(describeUnreadable(entry));
	}

	const document = loadedDocument(state);
	const width = inside(layoutOf(state).detail).columns;
	if (entry && state.tab === 'Overview') {
		const preview = state.previews.get(entry.id);
		return document?.code
			? briefDocument(entry, width, document.code, preview)
			: overviewDocument(entry, width, document, preview);
	}

	return document?.reflow?.(width) ?? document ?? message(state.ids.length > 0 ? 'Reading…' : '');
}

/** The checkpoint that the timeline has picked, while it is on the screen. */
export function pickedCheckpoint(state: State): number | undefined {
	return state.tab === 'Checkpoints' ? state.checkpoint ?? documentOf(state).checkpoints?.at(-1) : undefined;
}

export function lastScroll(state: State): number {
	return Math.max(0, documentOf(state).lines.length - inside(layoutOf(state).detail).rows);
}
