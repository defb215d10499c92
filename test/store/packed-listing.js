import test from 'ava';
import fc from 'fast-check';
import {Records} from '../../source/store/cache/record-table.js';
import {
	createdLine, eventLine, oid, plantRecord, recordId,
} from '../helpers/records.js';
import {createRepository} from '../helpers/sandbox.js';

const tip = fc.constantFrom(undefined, oid('a'), oid('b'));
const changes = fc.array(fc.tuple(fc.nat(300).map(number => recordId(String(number))), fc.record({shared: tip, local: tip}, {noNullPrototype: true})), {maxLength: 400, size: 'max'});
const inOrder = entries => [...new Map(entries)].filter(([, {shared, local}]) => shared ?? local).toSorted(([a], [b]) => a < b ? 1 : -1);

test('the table of records agrees with a Map, and finds the rows that did not change', t => {
	fc.assert(fc.property(changes, changes, fc.nat(5), (first, more, few) => {
		for (const later of [more, more.slice(0, few)]) {
			const [before, after] = [inOrder(first), inOrder([...first, ...later])];
			const older = Records.of(new Map(first));
			const records = new Records(older.text);
			records.update(later);
			t.is(JSON.stringify([...records]), JSON.stringify(after));
			t.deepEqual(records.localIds(), after.filter(([, {local}]) => local).map(([id]) => id));
			t.deepEqual(records.idsEndingIn('07'), after.map(([id]) => id).filter(id => id.endsWith('07')));
			t.is(records.lacksShared, after.some(([, {shared}]) => !shared));
			t.deepEqual([...records.placesIn(older)], after.map(row => before.findIndex(([id, tips]) => id === row[0] && tips.shared === row[1].shared && tips.local === row[1].local)));
		}
	}), {seed: 1, numRuns: 60});
});

test('with many packed refs, each command still sees what plain git has just done', async t => {
	const repo = await createRepository(t);
	await repo.withOrigin();
	const [old, added] = [recordId('1000'), recordId('zzzz')];
	const retitled = title => [createdLine(), eventLine(2, 'titled', {title})];
	await plantRecord(repo, old, [createdLine()]);
	await repo.sh(`seq -f "create refs/ait/attempts/${recordId('').slice(0, -4)}%g $(git rev-parse refs/ait/attempts/${old})" 1001 1700 | git update-ref --stdin; git pack-refs --all`);
	const titled = async () => {
		const attempts = await repo.json('query', 'intent != Planted');
		return attempts.map(({intent}) => intent.title).toSorted();
	};

	t.deepEqual(await titled(), []);
	t.true(repo.has('.git/ait/cache/refs-1'));
	await plantRecord(repo, old, retitled('Changed'));
	await plantRecord(repo, added, retitled('Added'));
	t.deepEqual(await titled(), ['Added', 'Changed']);

	// A ref that was loose when the cache was made can go without a trace in the packed ones.
	await repo.sh('echo junk >.git/ait/cache/refs-1; git ait list');
	await repo.git('update-ref', '-d', `refs/ait/attempts/${added}`);
	t.deepEqual(await titled(), ['Changed']);
	await repo.sh(`git pack-refs --all; git ait list; git update-ref -d refs/ait/attempts/${old}`);
	t.deepEqual(await titled(), []);

	const {id} = await repo.run('echo x >>a', '--intent', 'Mine');
	for (const step of [':', 'git pack-refs --all; git ait list', 'git ait list']) {
		for (const ref of [`refs/ait/heads/${id}`, `refs/ait/attempts/${id}`]) {
			const before = await repo.git('rev-parse', ref);
			t.is(await repo.sh(`{ ${step}; git update-ref -d ${ref}; git ait list; } >/dev/null; git rev-parse ${ref}`), before, step);
		}
	}
});
