// What the browser shows, and what follows from it. Nothing here touches a terminal or a repository.
import type {Engine} from '../git/readers/reader.js';
import type {Attempt} from '../store/attempt.js';
import {describeUnreadable} from '../store/lookup.js';
import type {Unreadable} from '../store/records/record.js';
import {wrap, message, type Document} from './documents/document.js';
import {overviewDocument} from './documents/overview.js';
import {
	inside, layOut, type Size, type Focus,
} from './layout.js';

export const tabs = ['Overview', 'Diff', 'Conversation', 'Output', 'Checkpoints'] as const;

/** `Compare` is there while two attempts are marked. */
export type Tab = typeof tabs[number] | 'Compare';

export type Entry = Attempt | Unreadable;

/** What one tab shows of one attempt. `variant` is the checkpoint that is picked, or the pair that is compared. */
export type View = {id: string; tab: Tab; variant?: string};

export type Content = View & {document: Document};

/** Whether an attempt would apply to the checkout as it is now. */
export type Fit = {kind: 'clean' | 'conflict' | 'held' | 'present'; text: string};

/** Something to be done to the repository. */
export type Deed = {kind: 'apply' | 'discard' | 'undo' | 'rewind' | 'resume' | 'shell' | 'stop' | 'sync'; id: string; reason?: string; checkpoint?: number};

export type Dialog
	= | {kind: 'confirm'; deed: Deed; question: string}
		| {kind: 'reason'; deed: Deed; question: string}
		| {kind: 'outcome'; lines: string[]; isGood: boolean};

export type State = {
	size: Size;
	/** The rows of the list, newest first. Only attempts that have been near the screen are in `entries`. */
	ids: readonly string[];
	/** The rows that are an intent's heading and no attempt, with their text. */
	headings: ReadonlyMap<string, string>;
	entries: ReadonlyMap<string, Entry>;
	fits: ReadonlyMap<string, Fit>;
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
	/** How far the help is scrolled, while it is open. */
	help?: number;
	dialog?: Dialog;
	/** It has been agreed to, and is not done yet. */
	deed?: Deed;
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
	fits: new Map(),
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
	engine: 'git',
});

/** As many as leave the panes some room. */
export function dialogLines({dialog, size}: State): string[] {
	const texts = dialog?.kind === 'outcome' ? dialog.lines : [dialog?.question ?? ''];
	const lines = dialog ? texts.flatMap(text => wrap(text, inside(size).columns)) : [];
	const room = Math.max(size.rows - (dialog?.kind === 'reason' ? 10 : 9), 1);
	return lines.length > room && room > 3 ? [...lines.slice(0, room - 3), '…', ...lines.slice(-2)] : lines.slice(0, room);
}

export const dialogHeight = (state: State) => state.dialog ? dialogLines(state).length + (state.dialog.kind === 'reason' ? 3 : 2) : 0;

/** The window without the dialog. */
export const roomOf = (state: State): Size => ({...state.size, rows: state.size.rows - dialogHeight(state)});

export const layoutOf = (state: State) => layOut(roomOf(state), state.focus, state.ids.length);

/** How many rows the list has room for, whether or not it is on screen. */
export const listRows = (state: State) => inside(layOut(roomOf(state), 'list', state.ids.length).list!).rows;

const selectedEntry = ({ids, entries, selected}: State) => entries.get(ids[selected] ?? '');

export function selectedAttempt(state: State): Attempt | undefined {
	const entry = selectedEntry(state);
	return entry && !('problem' in entry) ? entry : undefined;
}

export const tabsOf = ({marks}: State): Tab[] => marks.length === 2 ? [...tabs, 'Compare'] : [...tabs];

export function viewOf({ids, selected, tab, marks, checkpoint}: State): View {
	return tab === 'Compare' ? {id: marks[0]!, tab, variant: marks[1]} : {id: ids[selected] ?? '', tab, variant: tab === 'Checkpoints' ? checkpoint?.toString() : undefined};
}

export function isCurrent(state: State, content: View | undefined): boolean {
	const {id, tab, variant} = viewOf(state);
	return content?.tab === tab && content.id === id && content.variant === variant;
}

export function documentOf(state: State): Document {
	const {content, tab, ids, selected} = state;
	const entry = selectedEntry(state);
	if (entry && 'problem' in entry) {
		return message(describeUnreadable(entry));
	}

	// The timeline stays on the screen while another of its checkpoints is read.
	const document = isCurrent(state, content) || (tab === 'Checkpoints' && content?.tab === tab && content.id === ids[selected]) ? content?.document : undefined;
	const width = inside(layoutOf(state).detail).columns;
	if (entry && tab === 'Overview') {
		return overviewDocument(entry, width, document, state.fits.get(entry.id));
	}

	return document?.reflow?.(width) ?? document ?? message(ids.length > 0 ? 'Reading…' : '');
}

/** The checkpoint that the timeline has picked, while it is on the screen. */
export const pickedCheckpoint = (state: State) => state.tab === 'Checkpoints' ? state.checkpoint ?? documentOf(state).checkpoints?.at(-1) : undefined;

export const lastScroll = (state: State) => Math.max(0, documentOf(state).lines.length - inside(layoutOf(state).detail).rows);
