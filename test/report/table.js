import test from 'ava';
import fc from 'fast-check';
import stringWidth from 'string-width';
import {attemptTable, tableRow} from '../../source/report/attempt-table.js';
import {fit} from '../../source/report/table.js';

const text = fc.string({unit: fc.constantFrom('a', ' ', '文', '👩‍👩‍👧', 'e\u0301', '\t', '\n', '\u001B[31m', '\uDCFF'), maxLength: 120, size: 'max'});
const amount = fc.maxSafeNat();

test('the list fits 80 columns, one line an attempt, whatever a record holds', t => {
	const attempt = fc.record({
		shortId: fc.constant('7f3kq2md'),
		head: fc.constant('a'),
		status: fc.oneof(text, fc.constant('succeeded')),
		facts: fc.constant({}),
		checks: fc.constant([{passed: false}]),
		agent: text,
		startedAt: fc.constantFrom(undefined, '0001-01-01T00:00:00Z', '9999-01-01T00:00:00Z'),
		files: fc.array(fc.record({additions: amount, deletions: amount})),
		omittedFiles: amount,
		intent: fc.record({title: text}),
	});
	fc.assert(fc.property(fc.array(attempt, {minLength: 1, maxLength: 3}), attempts => {
		const lines = attemptTable(attempts.map(attempt => tableRow(attempt)), {columns: 80, style: (_, cell) => cell}).split('\n');
		t.is(lines.length, attempts.length + 1);
		t.deepEqual(lines.filter(line => stringWidth(line) > 80 || /\p{Cc}/u.test(line)), []);
	}), {seed: 1, numRuns: 40});
});

test('text is cut between characters, and only when it must be', t => {
	t.deepEqual([fit('abcde', 5), fit('abcdef', 5), fit('文文文', 4), fit('👩‍👩‍👧👩‍👩‍👧', 3)], ['abcde', 'abcd…', '文…', '👩‍👩‍👧…']);
});
