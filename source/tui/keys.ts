// One table gives each key its meaning and its line in the help.
import {canDo} from './actions.js';
import {span, type Line} from './line.js';
import {tabs, type State, type Deed} from './state.js';

/** What a key asks of the reducer. */
export type KeyAction
	= | {type: 'move'; lines?: number; pages?: number; isOtherPane?: boolean}
		| {type: 'jump'; to: 'files' | 'hunks'; direction: number}
		| {type: 'pan'; direction: number}
		| {type: 'cycle'; direction: number}
		| {type: 'tab'; index: number}
		| {type: 'open'}
		| {type: 'back'}
		| {type: 'help'}
		| {type: 'group'}
		| {type: 'filter'}
		| {type: 'mark'}
		| {type: 'ask'; deed: Deed['kind']}
		| {type: 'agree'}
	/** A key for the text that is being typed. */
		| {type: 'edit'; key: string};

/** What a key asks of the process. */
export type Request = 'quit' | 'interrupt' | 'suspend' | 'redraw';

type Binding = [label: string, description: string, meanings: Record<string, KeyAction | Request>];

const lines = (lines: number, isOtherPane = false): KeyAction => ({type: 'move', lines, isOtherPane});
const pages = (pages: number): KeyAction => ({type: 'move', pages});
const pan = (direction: number): KeyAction => ({type: 'pan', direction});
const jump = (to: 'files' | 'hunks', direction: number): KeyAction => ({type: 'jump', to, direction});
const asking = (deed: Deed['kind']): KeyAction => ({type: 'ask', deed});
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
		['1 2 3 4 5', 'Go to that tab', Object.fromEntries(tabs.map((_, index) => [index + 1, {type: 'tab', index}]))],
		['n N', 'Next and previous hunk or checkpoint', {n: jump('hunks', 1), N: jump('hunks', -1)}],
		['] [', 'Next and previous file', {']': jump('files', 1), '[': jump('files', -1)}],
		['/', 'Filter, by words or a query', {'/': {type: 'filter'}}],
		['i', 'Group by intent', {i: {type: 'group'}}],
		['m', 'Mark; two are compared', {m: {type: 'mark'}}],
	],
	Act: [
		['a', 'Apply', {a: asking('apply')}],
		['d', 'Discard, with a reason', {d: asking('discard')}],
		['u', 'Undo its apply, discard or rewind', {u: asking('undo')}],
		['w', 'Rewind to the checkpoint picked', {w: asking('rewind')}],
		['r', 'Resume', {r: asking('resume')}],
		['s', 'Open a shell in its workspace', {s: asking('shell')}],
		['x', 'Stop it', {x: asking('stop')}],
		['S', 'Sync with the remote', {S: asking('sync')}],
	],
	Browser: [
		['?', 'This help', {'?': {type: 'help'}}],
		['esc', 'Back; clear the filter and marks', {escape: {type: 'back'}}],
		['q', 'Back, or quit from the list', {q: 'quit'}],
		['ctrl-c', 'Quit', {'ctrl-c': 'interrupt'}],
		['ctrl-z ctrl-l', 'Suspend, redraw', {'ctrl-z': 'suspend', 'ctrl-l': 'redraw'}],
	],
};

const meanings = new Map(Object.values(groups).flat().flatMap(binding => Object.entries(binding[2])));

/** While text is typed, only keys that are no characters keep their meaning. */
function meaningInText({isFiltering}: State, key: string): KeyAction | Request | undefined {
	if (key === 'enter' || key === 'escape') {
		return {type: key === 'enter' ? 'agree' : 'back'};
	}

	return isFiltering && ['up', 'down', 'pageUp', 'pageDown'].includes(key) ? meanings.get(key) : {type: 'edit', key};
}

export const plainMeaningOf = (key: string) => meanings.get(key);

export function meaningOf(state: State, key: string): KeyAction | Request | undefined {
	const {dialog, isFiltering} = state;
	const meaning = meanings.get(key);
	if (typeof meaning === 'string' && meaning !== 'quit') {
		return meaning;
	}

	if (isFiltering || dialog?.kind === 'reason') {
		return meaningInText(state, key);
	}

	if (dialog?.kind === 'confirm' || (dialog && ['enter', 'q'].includes(key))) {
		return {type: ['y', 'Y', 'enter'].includes(key) && dialog.kind === 'confirm' ? 'agree' : 'back'};
	}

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
export function hintsFor(state: State): Hint[] {
	const {help, ids, focus, tab, dialog, filter, marks} = state;
	if (help !== undefined) {
		return [['↑↓', 'scroll'], ['esc', 'close']];
	}

	if (dialog && dialog.kind !== 'outcome') {
		return dialog.kind === 'confirm' ? [['y', 'yes'], ['n', 'no']] : [['enter', 'discard'], ['esc', 'cancel']];
	}

	const leaving: Hint[] = [['?', 'help'], focus === 'detail' ? ['esc', 'back'] : (filter !== '' || marks.length > 0 ? ['esc', 'clear'] : ['q', 'quit'])];
	if (ids.length === 0) {
		return [filter === '' ? ['S', 'sync'] : ['/', 'filter'], ...leaving];
	}

	const offer = (key: string, deed: Parameters<typeof canDo>[1]): Hint[] => canDo(state, deed) ? [[key, deed]] : [];
	const deciding = [...offer('w', 'rewind'), ...offer('a', 'apply'), ...offer('d', 'discard'), ...offer('x', 'stop'), ...(canDo(state, 'apply') ? [] : offer('u', 'undo'))];
	const jumps: Hint[] = tab === 'Checkpoints' ? [['n/N', 'checkpoint']] : (tab === 'Diff' || tab === 'Compare' ? [['n/N', 'hunk'], [']/[', 'file']] : []);
	return focus === 'list'
		? [['enter', tab === 'Overview' ? 'diff' : 'open'], ...deciding, ['tab', 'next tab'], ...(tab === 'Checkpoints' ? jumps : []), ['/', 'filter'], ...offer('r', 'resume'), ['s', 'shell'], ['m', 'mark'], ['i', 'group'], ['S', 'sync'], ...leaving]
		: [...jumps, ...deciding, ['tab', 'next tab'], ['J/K', 'attempt'], ...leaving];
}
