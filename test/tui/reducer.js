import test from 'ava';
import fc from 'fast-check';
import {meaningOf} from '../../source/tui/keys.js';
import {reduce} from '../../source/tui/reducer.js';
import {initialState, lastScroll, listRows} from '../../source/tui/state.js';

const idsUpTo = length => Array.from({length}, (_, index) => `id${index}`);
const start = length => initialState(idsUpTo(length), {columns: 80, rows: 24}, 0);
const read = (id, tab, length, more) => ({type: 'read', content: {id, tab, document: {lines: Array.from({length}, () => []), ...more}}});

/** Each step is the name of a key, or an action. */
function play(from, ...steps) {
	let state = from;
	for (const step of steps) {
		const action = typeof step === 'string' ? meaningOf(state, step) : step;
		state = typeof action === 'object' ? reduce(state, action) : state;
	}

	return state;
}

test('the list scrolls only when the selection would leave it', t => {
	t.like(play(start(100), 'j', 'j'), {selected: 2, listTop: 0});
	t.like(play(start(100), 'G', 'k'), {selected: 98, listTop: 92});
	t.like(play(start(100), 'k'), {selected: 0});
});

test('the selection stays on its attempt when others arrive', t => {
	const arrival = {type: 'listed', ids: ['new', ...idsUpTo(100)], now: 0};
	t.like(play(start(100), arrival), {selected: 1, listTop: 0});
	t.like(play(start(100), 'G', 'k', arrival), {selected: 99, listTop: 93});
});

test('an answer for an attempt or tab that was left is dropped', t => {
	t.is(play(start(2), '2', 'j', read('id0', 'Diff', 5), read('id1', 'Output', 5)).content, undefined);
});

test('jumps go to the next and previous hunk', t => {
	const state = play(start(1), 'enter', read('id0', 'Diff', 200, {hunks: [{line: 5}, {line: 60}]}));
	t.deepEqual([['n'], ['n', 'n', 'n'], ['G', 'N'], ['n', 'N']].map(keys => play(state, ...keys).scroll), [5, 60, 60, 0]);
});

test('growing output is followed only from its end', t => {
	const state = play(start(1), '4', 'enter', read('id0', 'Output', 100));
	t.is(play(state, read('id0', 'Output', 200)).scroll, 0);
	t.is(play(state, 'G', read('id0', 'Output', 200)).scroll, 179);
});

test('q steps back before it quits', t => {
	t.like(play(start(1), 'enter', '?', 'q'), {focus: 'detail', help: undefined});
	t.is(meaningOf(play(start(1), 'enter', 'q'), 'q'), 'quit');
});

test('whatever happens, the selection is in view and the scroll within the text', t => {
	const step = fc.oneof(
		fc.constantFrom(...'jkJKgGhlnN[]12345?qb /imaSy', 'enter', 'escape', 'tab', 'shift-tab', 'ctrl-d'),
		fc.record({columns: fc.integer({min: 1, max: 200}), rows: fc.integer({min: 1, max: 60})}).map(size => ({type: 'resized', size})),
		fc.shuffledSubarray(idsUpTo(40)).map(ids => ({type: 'listed', ids, now: 0})),
		fc.nat(100).map(length => read('id0', 'Diff', length)),
	);
	fc.assert(fc.property(fc.array(step, {size: 'medium'}), steps => {
		const state = play(start(30), ...steps);
		t.true(state.selected < Math.max(state.ids.length, 1));
		t.true(state.listTop >= 0 && state.listTop <= state.selected && state.selected < state.listTop + listRows(state));
		t.true(state.scroll >= 0 && state.scroll <= lastScroll(state));
	}), {seed: 1});
});
