// One table gives each key its meaning and its line in the help.
import {span, type Line} from './line.js';
import type {State} from './state.js';

/** What a key asks of the reducer. */
export type Intent
	= | {type: 'move'; lines?: number; pages?: number; isOtherPane?: boolean}
		| {type: 'jump'; to: 'files' | 'hunks'; direction: number}
		| {type: 'pan'; direction: number}
		| {type: 'cycle'; direction: number}
		| {type: 'tab'; index: number}
		| {type: 'open'}
		| {type: 'back'}
		| {type: 'help'};

/** What a key asks of the process. */
export type Request = 'quit' | 'interrupt' | 'suspend' | 'redraw';

type Binding = [label: string, description: string, meanings: Record<string, Intent | Request>];

const lines = (lines: number, isOtherPane = false): Intent => ({type: 'move', lines, isOtherPane});
const pages = (pages: number): Intent => ({type: 'move', pages});
const pan = (direction: number): Intent => ({type: 'pan', direction});
const jump = (to: 'files' | 'hunks', direction: number): Intent => ({type: 'jump', to, direction});
const far = Number.MAX_SAFE_INTEGER;

const groups: Record<string, Binding[]> = {
	Move: [
		['↓ ↑  j k', 'One line', {
			down: lines(1), up: lines(-1), j: lines(1), k: lines(-1),
		}],
		['PgDn PgUp  space b', 'One page', {
			pageDown: pages(1), pageUp: pages(-1), ' ': pages(1), b: pages(-1), 'ctrl-f': pages(1), 'ctrl-b': pages(-1),
		}],
		['ctrl-d ctrl-u', 'Half a page', {'ctrl-d': pages(0.5), 'ctrl-u': pages(-0.5)}],
		['Home End  g G', 'To the top, to the bottom', {
			home: lines(-far), end: lines(far), g: lines(-far), G: lines(far),
		}],
		['J K', 'One line in the other pane', {J: lines(1, true), K: lines(-1, true)}],
	],
	Look: [
		['enter', 'Open the diff, full screen', {enter: {type: 'open'}}],
		['→ ←  l h', 'In and out; scroll sideways', {
			right: pan(1), left: pan(-1), l: pan(1), h: pan(-1),
		}],
		['tab shift-tab', 'Next and previous tab', {tab: {type: 'cycle', direction: 1}, 'shift-tab': {type: 'cycle', direction: -1}}],
		['1 2 3', 'Overview, diff, output', {1: {type: 'tab', index: 0}, 2: {type: 'tab', index: 1}, 3: {type: 'tab', index: 2}}],
		['n N', 'Next and previous hunk', {n: jump('hunks', 1), N: jump('hunks', -1)}],
		['] [', 'Next and previous file', {']': jump('files', 1), '[': jump('files', -1)}],
	],
	Browser: [
		['?', 'This help', {'?': {type: 'help'}}],
		['esc', 'Back', {escape: {type: 'back'}}],
		['q', 'Back, or quit from the list', {q: 'quit'}],
		['ctrl-c', 'Quit', {'ctrl-c': 'interrupt'}],
		['ctrl-z ctrl-l', 'Suspend, redraw', {'ctrl-z': 'suspend', 'ctrl-l': 'redraw'}],
	],
};

const meanings = new Map(Object.values(groups).flat().flatMap(binding => Object.entries(binding[2])));

export function meaningOf(state: State, key: string): Intent | Request | undefined {
	const meaning = meanings.get(key);
	const isHelpOpen = state.help !== undefined;
	if (meaning === 'quit' && (isHelpOpen || state.focus === 'detail')) {
		return {type: 'back'};
	}

	return isHelpOpen && typeof meaning === 'object' && !['move', 'back', 'help'].includes(meaning.type) ? undefined : meaning;
}

export const helpLines: Line[] = Object.entries(groups).flatMap(([title, bindings]) => [
	[],
	[span(title, 'bold')],
	...bindings.map(([label, description]) => [span(`  ${label.padEnd(21)}`, 'cyan'), span(description)]),
]).slice(1);

export type Hint = [key: string, effect: string];

/** The keys that apply now. The last two are always shown; the others as room allows. */
export function hintsFor({help, ids, focus, tab}: State): Hint[] {
	if (help !== undefined) {
		return [['↑↓', 'scroll'], ['esc', 'close']];
	}

	if (ids.length === 0) {
		return [['?', 'help'], ['q', 'quit']];
	}

	if (focus === 'list') {
		return [['↑↓', 'select'], ['enter', tab === 'Output' ? 'output' : 'diff'], ['tab', 'next tab'], ['J/K', 'scroll'], ['?', 'help'], ['q', 'quit']];
	}

	const jumps: Hint[] = tab === 'Diff' ? [['n/N', 'hunk'], [']/[', 'file']] : [];
	return [['↑↓', 'scroll'], ...jumps, ['tab', 'next tab'], ['J/K', 'attempt'], ['?', 'help'], ['esc', 'back']];
}
