import test from 'ava';
import fc from 'fast-check';
import {
	formatEvents, mergeEvents, parseEvent, parseEvents, UnreadableRecord,
} from '../../source/store/records/events.js';
import {foldEvents} from '../../source/store/records/fold.js';
import {createdLine, eventLine, oid} from '../helpers/records.js';

const seeded = {seed: 1, numRuns: 200};
const head = fc.constantFrom(oid('b'), oid('c'));
const captured = commit => ['captured', {
	base: oid('a'), head: commit, commits: [commit], files: [],
}];
const applied = commit => ['applied', {head: commit, commits: [oid('d')]}];
const succeeded = ['ended', {status: 'succeeded', exitCode: 0}];
const step = fc.oneof(
	fc.constantFrom(['started', {}], succeeded, ['discarded', {}], ['recovered', {}], ['unapplied', {event: 'a'}]),
	head.map(commit => captured(commit)),
	head.map(commit => applied(commit)),
	fc.tuple(fc.constantFrom('future', 'constructor', '__proto__'), fc.jsonValue()),
);
// Few ids and clocks, so that copies often disagree.
const copy = fc.array(fc.tuple(fc.nat(4), step, fc.constantFrom(...'abcdefgh'), fc.jsonValue()))
	.map(rows => rows.map(([clock, [type, data], id, extra]) => parseEvent(eventLine(clock, type, data, {id, extra}))));

const fold = (...steps) => foldEvents(parseEvents([createdLine(), ...steps.map(([type, data], index) => eventLine(index + 2, type, data))].join('\n')));

test('merging is a union, in any order and grouping', t => {
	fc.assert(fc.property(copy, copy, copy, (a, b, c) => {
		const merged = mergeEvents(a, b, c);
		t.deepEqual(mergeEvents(mergeEvents(c, b), a), merged);
		t.deepEqual(mergeEvents(merged, b), merged);
		t.deepEqual(merged.map(({id}) => id).toSorted(), [...new Set([...a, ...b, ...c].map(({id}) => id))].toSorted());
		t.deepEqual(parseEvents(formatEvents(merged)), merged);
	}), seeded);
});

test('state depends neither on the order of lines nor on unknown events', t => {
	fc.assert(fc.property(copy, events => {
		const merged = mergeEvents(events, [parseEvent(createdLine())]);
		const state = foldEvents(merged);
		t.deepEqual(foldEvents(parseEvents(formatEvents(merged.toReversed()))), state);
		t.deepEqual(foldEvents(merged.filter(({type}) => type !== 'unknown')), state);
	}), seeded);
});

test('any line is either kept to the byte or called unreadable', t => {
	const field = fc.constantFrom('v', 'id', 'clock', 'type', 'time', 'author', 'data');
	const line = fc.oneof(fc.string(), fc.json(), fc.tuple(field, fc.jsonValue()).map(([name, value]) => createdLine({}, {[name]: value})));
	fc.assert(fc.property(line, text => {
		try {
			return parseEvent(text).line === text;
		} catch (error) {
			return error instanceof UnreadableRecord;
		}
	}), {seed: 1, numRuns: 2000});
	t.throws(() => parseEvent(createdLine({base: '--output=x'})), {message: /no valid base/u});
	t.throws(() => parseEvent(createdLine({}, {time: '2025-13-45T00:00:00Z'})), {message: /no valid time/u});
	t.throws(() => parseEvent('{"v": 2}'), {message: /format 2/u});
});

test('status follows the life of an attempt', t => {
	const run = [['started', {}], captured(oid('b')), succeeded];
	const undone = fold(...run, applied(oid('b')), ['unapplied', {event: 'event-5'}]);
	t.is(fold().status, 'queued');
	t.is(fold(run[0]).status, 'running');
	t.is(fold(...run, ['discarded', {}]).status, 'discarded');
	t.is(fold(...run, ['discarded', {}], ['recovered', {}]).status, 'succeeded');
	t.is(fold(...run, applied(oid('b')), ['discarded', {}]).status, 'applied');
	t.is(fold(...run, applied(oid('b')), captured(oid('c'))).status, 'succeeded');
	t.like(undone, {status: 'succeeded', links: [oid('b'), oid('d')]});
	t.like(fold(run[0], ['ended', {status: 'crashed'}]), {status: 'crashed', endedAt: undefined});
});

test('checks hold only for the head that they ran on', t => {
	const checks = [{command: 'test', passed: true}];
	const checked = [captured(oid('b')), ['checked', {head: oid('b'), checks}]];
	t.deepEqual(fold(...checked).checks, checks);
	t.deepEqual(fold(...checked, captured(oid('c'))).checks, []);
});
