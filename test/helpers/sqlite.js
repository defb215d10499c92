// Databases are made by SQLite's own program.
import test from 'ava';
import {findProgram} from './programs.js';

export const sqliteTest = findProgram('sqlite3') ? test : test.skip;

export const quoted = value => typeof value === 'string' ? `'${value.replaceAll('\'', '\'\'')}'` : String(value ?? 'NULL');

/** Each table has the columns that its rows have. */
export const tablesAsSql = tables => Object.entries(tables).map(([name, rows]) => {
	const columns = [...new Set(rows.flatMap(row => Object.keys(row)))];
	const inserts = rows.map(row => `INSERT INTO ${name} VALUES (${columns.map(column => quoted(row[column]))});`);
	return [`CREATE TABLE ${name} (${columns});`, ...inserts].join('\n');
}).join('\n');

/** The rows stay in the write-ahead log, as they do while the database's owner runs. */
export const keepingLog = sql => `.dbconfig no_ckpt_on_close on\nPRAGMA journal_mode = WAL;\n${sql}\n`;
