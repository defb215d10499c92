// The files of ait-vcs, in `.ait/`. Columns are read by name, and unknown ones are left alone.
import path from 'node:path';
import {textAt, textsAt} from '../../agents/transcripts/json-fields.js';
import {jsonOfFile, textOfFile} from '../../agents/transcripts/locations.js';
import type {Repository} from '../../git/repository.js';
import {idAt} from '../../store/ids.js';
import {idPattern} from '../../store/refs/names.js';
import {Failure, ifPossible, messageOf} from '../../system/failure.js';
import {isWithin} from '../../system/files/paths.js';
import {realPath} from '../../system/files/read.js';
import {Database, type Row} from '../../system/sqlite/database.js';

const tableNames = [
	'meta',
	'intents',
	'intent_edges',
	'attempts',
	'attempt_commits',
	'attempt_outcomes',
	'evidence_summaries',
	'memory_notes',
	'memory_facts',
] as const;

export type Tables = Map<typeof tableNames[number], Row[]>;

export const databasePath = ({mainRoot}: Repository) => path.join(mainRoot, '.ait', 'state.sqlite3');

export function readTables(repository: Repository): Tables {
	const file = databasePath(repository);
	try {
		return Database.read(
			file,
			database => new Map(tableNames.map(name => [name, database.has(name) ? database.rows(name) : []])),
		);
	} catch (error) {
		throw new Failure(`Cannot read ${file}: ${messageOf(error)}.`, {changedNothing: true});
	}
}

export const rowsWith = (tables: Tables, name: typeof tableNames[number], column: string, value: unknown) =>
	tables.get(name)?.filter(row => row[column] === value) ?? [];

/** Nothing, if the column holds no time. */
export function timeAt(row: unknown, column: string): string | undefined {
	return ifPossible(() => new Date(textAt(row, column) ?? '').toISOString());
}

/** Most of its ids end in a ULID, which is one of ours as it is. */
export function idOf(theirs: string | undefined, time?: string): string {
	const ending = theirs?.split(':').at(-1)?.toLowerCase() ?? '';
	return idPattern.test(ending) ? ending : idAt(Date.parse(time ?? '') || 0, `ait-vcs ${theirs}`);
}

/** A path from the database. It is followed only if it stays inside `.ait/`, links and all. */
export function fileInside({mainRoot}: Repository, stored: string | undefined): string | undefined {
	const file = stored === undefined ? undefined : ifPossible(() => realPath(path.resolve(mainRoot, stored)));
	return file !== undefined && isWithin(file, path.join(realPath(mainRoot) ?? mainRoot, '.ait')) ? file : undefined;
}

export const textInside = (repository: Repository, stored: string | undefined) =>
	textOfFile(fileInside(repository, stored) ?? '');

/** What the user told ait-vcs never to remember. */
export function readPolicy(repository: Repository): {paths: string[]; isExcluded: (text: string) => boolean} {
	const policy = jsonOfFile(fileInside(repository, '.ait/memory-policy.json') ?? '');
	const patterns = textsAt(policy, 'exclude_transcript_patterns');
	const matches = (text: string, pattern: string) =>
		text.includes(pattern) || ifPossible(() => new RegExp(pattern, 'iu').test(text)) === true;
	return {
		paths: textsAt(policy, 'exclude_paths'),
		isExcluded: text => patterns.some(pattern => matches(text, pattern)),
	};
}
