import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import fc from 'fast-check';
import {Database} from '../../source/system/sqlite/database.js';
import {createSandbox} from '../helpers/sandbox.js';
import {keepingLog, quoted, sqliteTest} from '../helpers/sqlite.js';

const longText = fc.nat(9000).map(length => 'é-long-'.repeat(length / 7));
const value = fc.oneof(fc.maxSafeInteger(), fc.nat(300), fc.constantFrom(null, 1.5, -0.25), fc.string(), longText);
const rows = fc.sample(fc.record({owner: fc.constantFrom('a', 'b', 'é'), value}), {seed: 1, numRuns: 600})
	.map((row, index) => ({id: index + 1, ...row}));

const sql = `CREATE TABLE things (id INTEGER PRIMARY KEY, "owner" TEXT CHECK (owner IN ('a', 'b', 'é')), value, UNIQUE (id, owner));
	CREATE INDEX by_owner ON things (owner);
	BEGIN; ${rows.map(row => `INSERT INTO things VALUES (${Object.values(row).map(cell => quoted(cell))});`).join('\n')} COMMIT;
	DELETE FROM things WHERE id % 7 = 0;`;
const kept = rows.filter(({id}) => id % 7 !== 0);

sqliteTest('rows read as SQLite wrote them, from the file or its log, at any page size', async t => {
	const folder = createSandbox(t);
	for (const [index, input] of [`PRAGMA page_size = 512; ${sql}`, `PRAGMA page_size = 65536; ${sql}`, keepingLog(sql)].entries()) {
		await folder.must('sqlite3', [`${index}.db`], {input});
		Database.read(folder.path(`${index}.db`), database => {
			t.deepEqual(database.rows('things'), kept);
			t.deepEqual([database.row('things', 500), database.row('things', 7)], [rows[499], undefined]);
			t.deepEqual(database.rowIdsWith('things', 'owner', 'é'), kept.filter(({owner}) => owner === 'é').map(({id}) => id));
		});
	}

	// The last transaction is torn, so it did not happen.
	fs.truncateSync(folder.path('2.db-wal'), fs.statSync(folder.path('2.db-wal')).size - 100);
	t.deepEqual(Database.read(folder.path('2.db'), database => database.rows('things')), rows);
});

sqliteTest('a damaged file is read or refused, and reading it ends', async t => {
	const folder = createSandbox(t);
	await folder.must('sqlite3', ['sound.db'], {input: `PRAGMA page_size = 512; ${sql} DELETE FROM things WHERE id > 40; VACUUM;`});
	const sound = fs.readFileSync(folder.path('sound.db'));
	const outcomes = new Set();
	fc.assert(fc.property(fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), {minLength: 30, maxLength: 60}), changes => {
		const damaged = Buffer.from(sound);
		for (const [at, byte] of changes) {
			damaged[at] = byte;
		}

		fs.writeFileSync(folder.path('damaged.db'), damaged);
		try {
			Database.read(folder.path('damaged.db'), database => database.rows('things'));
			outcomes.add('read');
		} catch {
			outcomes.add('refused');
		}
	}), {seed: 1, numRuns: 200});
	t.deepEqual([...outcomes].toSorted(), ['read', 'refused']);
});
