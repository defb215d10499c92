// What the browser shows, and what follows from it. Nothing here touches a terminal or a repository.
import type {Engine} from '../git/reader.js';
import type {Attempt} from '../store/attempt.js';
import {describeUnreadable} from '../store/lookup.js';
import type {Unreadable} from '../store/record.js';
import {message, type Document} from './documents/document.js';
import {overviewDocument} from './documents/overview.js';
import {
	inside, layOut, type Focus, type Size,
} from './layout.js';

export const tabs = ['Overview', 'Diff', 'Output'] as const;

export type Tab = typeof tabs[number];

export type Entry = Attempt | Unreadable;

/** What was read for one tab of one attempt. */
export type Content = {id: string; tab: Tab; document: Document};

export type State = {
	size: Size;
	/** Every attempt, newest first. Only those that have been near the screen are in `entries`. */
	ids: readonly string[];
	entries: ReadonlyMap<string, Entry>;
	selected: number;
	listTop: number;
	focus: Focus;
	tab: Tab;
	content?: Content;
	scroll: number;
	sideways: number;
	/** How far the help is scrolled, while it is open. */
	help?: number;
	engine: Engine;
	/** Stands in the footer until the next key. */
	notice?: string;
	now: number;
};

export const initialState = (ids: readonly string[], size: Size, now: number): State => ({
	size, ids, now, entries: new Map(), selected: 0, listTop: 0, focus: 'list', tab: 'Overview', scroll: 0, sideways: 0, engine: 'git',
});

export const layoutOf = (state: State) => layOut(state.size, state.focus, state.ids.length);

/** How many attempts the list has room for, whether or not it is on screen. */
export const listRows = (state: State) => inside(layOut(state.size, 'list', state.ids.length).list!).rows;

export const selectedEntry = ({ids, entries, selected}: State) => entries.get(ids[selected] ?? '');

export function selectedAttempt(state: State): Attempt | undefined {
	const entry = selectedEntry(state);
	return entry && !('problem' in entry) ? entry : undefined;
}

export const isCurrent = (state: State, content: Content | undefined) => content?.tab === state.tab && content.id === state.ids[state.selected];

export function documentOf(state: State): Document {
	const entry = selectedEntry(state);
	if (entry && 'problem' in entry) {
		return message(describeUnreadable(entry));
	}

	const document = isCurrent(state, state.content) ? state.content?.document : undefined;
	if (entry && state.tab === 'Overview') {
		return overviewDocument(entry, inside(layoutOf(state).detail).columns, document);
	}

	return document ?? message('Reading…');
}

export const lastScroll = (state: State) => Math.max(0, documentOf(state).lines.length - inside(layoutOf(state).detail).rows);
