// OpenCode keeps all conversations in one SQLite database: a row for each session, message and part of a message.
import fs from 'node:fs';
import path from 'node:path';
import {ifPossible} from '../../system/failure.js';
import {Database} from '../../system/sqlite/database.js';
import type {
	Bookmark, FoundTranscript, Timed, TranscriptSearch,
} from '../adapter.js';
import {countAt, textAt} from '../transcripts/json-fields.js';
import {parseLine} from '../transcripts/json-lines.js';
import {agentFolder, fileTimeRoundingMs} from '../transcripts/locations.js';
import {entriesOfPart, isUnfinished} from './parts.js';

const dataOf = (row: unknown) => parseLine(textAt(row, 'data') ?? '');

/** The parts after the bookmark, whose `offset` is the number of a row. */
function readParts(database: Database, session: string, bookmark: Bookmark): Timed[] {
	const lines: Timed[] = [];
	const lastMessage = database.rowIdsWith('message', 'session_id', session).at(-1);
	for (const rowId of database.rowIdsWith('part', 'session_id', session).filter(id => id > bookmark.offset)) {
		const row = database.row('part', rowId);
		const [messageId = 0] = database.rowIdsWith('message', 'id', textAt(row, 'message_id') ?? '');
		const [part, message] = [dataOf(row), dataOf(database.row('message', messageId))];
		if (messageId === lastMessage && isUnfinished(part, message)) {
			break;
		}

		const time = countAt(part, 'state', 'time', 'end') ?? countAt(row, 'time_created') ?? bookmark.time;
		Object.assign(bookmark, {offset: rowId, time});
		lines.push({time, entries: entriesOfPart(textAt(row, 'id') ?? '', part, message)});
	}

	return lines;
}

function foundSession(file: string, session: unknown, sessions: ReadonlyMap<unknown, unknown>): FoundTranscript {
	const id = textAt(session, 'id') ?? '';
	// A subagent may start subagents of its own.
	const line = new Set([id]);
	for (const child of line) {
		line.add(textAt(sessions.get(child), 'parent_id') ?? id);
	}

	return {
		key: id,
		file,
		stamp: ['time_updated', 'tokens_output'].map(column => countAt(session, column)).join(' '),
		identify: async () => ({
			conversation: [...line].at(-1) ?? id,
			folder: textAt(session, 'directory') ?? '',
			isSubagent: line.size > 1,
		}),
		async * read(bookmark) {
			yield * Database.read(file, database => readParts(database, id, bookmark));
		},
	};
}

const unreadable = (file: string, error: unknown): FoundTranscript => ({
	key: file,
	file,
	stamp: String(Date.now()),
	async identify() {
		throw error;
	},
	async * read() {
		yield * [];
	},
});

export function findOpenCode(search: TranscriptSearch): FoundTranscript[] {
	const file = path.join(agentFolder(search, 'XDG_DATA_HOME', '.local/share'), 'opencode', 'opencode.db');
	const since = search.since - fileTimeRoundingMs;
	const isRecent = (name: string) => ifPossible(() => fs.statSync(name).mtimeMs >= since) === true;
	if (!isRecent(file) && !isRecent(`${file}-wal`)) {
		return [];
	}

	try {
		const sessions = Database.read(file, database => database.rows('session'));
		const byId = new Map(sessions.map(session => [session.id, session]));
		return sessions
			.filter(session => (countAt(session, 'time_updated') ?? 0) >= since)
			.map(session => foundSession(file, session, byId));
	} catch (error) {
		return [unreadable(file, error)];
	}
}
