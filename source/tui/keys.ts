// One table gives each key its meaning and its line in the help.
import {parseMouse, type Pointer} from './key-names.js';
import {span, withBlankLines, type Line} from './line.js';
import {tabs, type State, type Action} from './state.js';

/** What a key asks of the reducer. */
export type KeyUpdate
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
		| {type: 'toggle'; what: 'wraps' | 'isSplit' | 'isNewOnly' | 'isInTree'}
		| {type: 'pick'; isWholeFile: boolean}
		| {type: 'wheel'; pointer: Pointer; direction: number}
		| {type: 'click'; pointer: Pointer}
		| {type: 'ask'; kind: Action['kind']}
		| {type: 'confirm'}
	/** A key for the text that is being typed. */
		| {type: 'edit'; key: string};

/** What a key asks of the process. */
export type Request = 'quit' | 'interrupt' | 'suspend' | 'redraw';

type Meaning = KeyUpdate | Request;

type Binding = [label: string, description: string, meanings: Record<string, Meaning>];

const lines = (lines: number, isOtherPane = false): KeyUpdate => ({type: 'move', lines, isOtherPane});
const pages = (pages: number): KeyUpdate => ({type: 'move', pages});
const pan = (direction: number): KeyUpdate => ({type: 'pan', direction});
const jump = (to: 'files' | 'hunks', direction: number): KeyUpdate => ({type: 'jump', to, direction});
const cycle = (direction: number): KeyUpdate => ({type: 'cycle', direction});
const asking = (kind: Action['kind']): KeyUpdate => ({type: 'ask', kind});
const far = Number.MAX_SAFE_INTEGER;

const tabKeys = Object.fromEntries<KeyUpdate>(tabs.map((_, index) => [index + 1, {type: 'tab', index}]));

const groups: Record<string, Binding[]> = {
	Move: [
		['↓ ↑  j k', 'One line', {
			down: lines(1), up: lines(-1), j: lines(1), k: lines(-1),
		}],
		['PgDn PgUp  space b', 'One page', {
			pageDown: pages(1),
			pageUp: pages(-1),
			' ': pages(1),
			b: pages(-1),
			'ctrl-f': pages(1),
			'ctrl-b': pages(-1),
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
		['tab shift-tab', 'Next and previous tab', {tab: cycle(1), 'shift-tab': cycle(-1)}],
		['1 2 3 4 5', 'Go to that tab', tabKeys],
		['n N', 'Next and previous hunk, match or checkpoint', {n: jump('hunks', 1), N: jump('hunks', -1)}],
		['] [', 'Next and previous file', {']': jump('files', 1), '[': jump('files', -1)}],
		['/', 'Filter the list; in a diff, search it', {'/': {type: 'filter'}}],
		['i', 'Group by intent', {i: {type: 'group'}}],
		['m', 'Mark; two are compared', {m: {type: 'mark'}}],
	],
	'In a diff': [
		['t', 'Go to the tree of files, and back', {t: {type: 'toggle', what: 'isInTree'}}],
		['p P', 'Pick this hunk, or this file, to apply', {
			p: {type: 'pick', isWholeFile: false}, P: {type: 'pick', isWholeFile: true},
		}],
		['c', 'Comment on this line', {c: asking('comment')}],
		['C', 'Send the comments to the agent', {C: asking('send')}],
		['e', 'Open your editor at this line', {e: asking('edit')}],
		['v', 'Only what is new since your last look', {v: {type: 'toggle', what: 'isNewOnly'}}],
		['|', 'Side by side, or in one column', {'|': {type: 'toggle', what: 'isSplit'}}],
		['z', 'Wrap long lines, or not', {z: {type: 'toggle', what: 'wraps'}}],
	],
	Act: [
		['o', 'Start an attempt', {o: asking('start')}],
		['A', 'Attach to its terminal', {A: asking('attach')}],
		['a', 'Apply it, or what is picked', {a: asking('apply')}],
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

const allBindings = Object.values(groups).flat();
const meanings = new Map(allBindings.flatMap(([_label, _description, keys]) => Object.entries(keys)));

/** What a key means when no dialog, filter or help is open. */
export function plainMeaningOf(key: string): Meaning | undefined {
	const mouse = parseMouse(key);
	if (!mouse) {
		return meanings.get(key);
	}

	const {button, pointer} = mouse;
	const direction = button === 'wheel-up' ? -1 : 1;
	return button === 'click' ? {type: 'click', pointer} : {type: 'wheel', pointer, direction};
}

/** While a filter is typed, the keys that move through the list and are no characters still do so. */
function meaningInText({isFiltering}: State, key: string): Meaning | undefined {
	if (key === 'enter') {
		return {type: 'confirm'};
	}

	if (key === 'escape') {
		return {type: 'back'};
	}

	const movesList = isFiltering && ['up', 'down', 'pageUp', 'pageDown'].includes(key);
	return movesList ? plainMeaningOf(key) : {type: 'edit', key};
}

/** Any key but a yes is a no. The mouse is neither. */
function answerIn(key: string): Meaning | undefined {
	return parseMouse(key) ? undefined : {type: ['y', 'Y', 'enter'].includes(key) ? 'confirm' : 'back'};
}

export function meaningOf(state: State, key: string): Meaning | undefined {
	const {dialog, isFiltering} = state;
	const meaning = plainMeaningOf(key);
	if (meaning === 'interrupt' || meaning === 'suspend' || meaning === 'redraw') {
		return meaning;
	}

	if (isFiltering || state.review.isSearching || dialog?.kind === 'text') {
		return meaningInText(state, key);
	}

	if (dialog?.kind === 'confirm') {
		return answerIn(key);
	}

	if (dialog?.kind === 'outcome' && (key === 'enter' || key === 'q')) {
		return {type: 'back'};
	}

	const isHelpOpen = state.help !== undefined;
	if (meaning === 'quit') {
		return isHelpOpen || state.focus === 'detail' ? {type: 'back'} : meaning;
	}

	const worksInHelp = meaning !== undefined && ['move', 'wheel', 'back', 'help'].includes(meaning.type);
	return isHelpOpen && !worksInHelp ? undefined : meaning;
}

const labelWidth = 21;

function helpSection(title: string, bindings: readonly Binding[]): Line[] {
	const row = ([label, description]: Binding) => [span(`  ${label.padEnd(labelWidth)}`, 'cyan'), span(description)];
	return [[span(title, 'bold')], ...bindings.map(binding => row(binding))];
}

export const helpLines = withBlankLines(Object.entries(groups).map(([title, rows]) => helpSection(title, rows)));
