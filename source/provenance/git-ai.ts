// Reads the notes of git-ai (`authorship/3.0.0`), so that a team that switches keeps its history. Anyone may have
// written them. A note lists files, each followed by indented rows of `KEY RANGES`; then come `---` and JSON that says
// who each key is.
import * as v from 'valibot';
import {notesMentioning, readNotes} from '../git/commands/notes.js';
import type {Place} from '../git/run.js';
import {parseJson} from '../system/text/json.js';
import {isInRanges} from './claims.js';

export const gitAiRef = 'refs/notes/ai';

const maxNoteBytes = 8 * 1024 * 1024;
const maxStrays = 200;
const maxLine = (2 ** 32) - 1;

/** An agent's conversation, as git-ai recorded it. Only older notes hold prompts. */
export type GitAiSession = {
	agent: string;
	model: string | undefined;
	conversationId: string;
	author: string | undefined;
	prompts: string[];
};

/** Ranges include both ends. Lines that git-ai saw a person write have no session. */
type Entry = {session: GitAiSession | undefined; ranges: Array<[first: number, last: number]>};

/** By path. Of entries that cover one line, the last counts. */
export type GitAiNote = Map<string, Entry[]>;

const maxTextLength = 250;
const shortText = v.pipe(v.string(), v.transform(value => value.slice(0, maxTextLength)));
const tableSchema = v.nullish(v.record(v.string(), v.unknown()), {});
const metadataSchema = v.object({
	schema_version: v.literal('authorship/3.0.0'), prompts: tableSchema, sessions: tableSchema, humans: tableSchema,
});
const sessionSchema = v.object({
	agent_id: v.object({tool: shortText, id: shortText, model: shortText}),
	human_author: v.nullish(shortText),
	messages: v.fallback(v.array(v.unknown()), []),
});

const promptSchema = v.object({type: v.literal('user'), text: v.string()});

type Metadata = v.InferOutput<typeof metadataSchema>;

const agentNames = new Map([['claude', 'claude-code']]);

function toSession(record: unknown): GitAiSession | undefined {
	const result = v.safeParse(sessionSchema, record);
	if (!result.success) {
		return undefined;
	}

	const {agent_id: {tool, id, model}, human_author: author, messages} = result.output;
	return {
		agent: agentNames.get(tool) ?? tool,
		model: model === '' || model === 'unknown' ? undefined : model,
		conversationId: id,
		author: author ?? undefined,
		prompts: messages.flatMap(message => v.is(promptSchema, message) ? [message.text] : []),
	};
}

/** Who each key stands for: a session, or `undefined` for a person. */
type Owners = Map<string, GitAiSession | undefined>;

/** A key with no sound record is left out. */
function ownersIn({prompts, sessions, humans}: Metadata): Owners {
	const owners: Owners = new Map();
	for (const [key, record] of [...Object.entries(prompts), ...Object.entries(sessions)]) {
		const session = toSession(record);
		if (session) {
			owners.set(key, session);
		}
	}

	for (const key of Object.keys(humans)) {
		owners.set(key, undefined);
	}

	return owners;
}

/** Reads `1-5,8`. Nothing if any of it is no range, whose ends are then `NaN`. */
function parseRanges(list: string): Entry['ranges'] | undefined {
	const ranges = list.split(',').filter(item => item !== '').map((item): [number, number] => {
		const [, start, end = start] = /^(\d{1,10})(?:-(\d{1,10}))?$/u.exec(item) ?? [];
		return [Number(start), Number(end)];
	});
	return ranges.every(([start, end]) => start <= maxLine && end <= maxLine) ? ranges : undefined;
}

const entryIndent = '  ';

function parseFiles(rows: readonly string[], owners: Owners, strays: Set<string>): GitAiNote | undefined {
	const note: GitAiNote = new Map();
	let block: {path: string; entries: Entry[]} | undefined;
	for (const row of rows.map(row => row.trimEnd()).filter(row => row !== '')) {
		if (!row.startsWith(entryIndent)) {
			block = {path: /^".*"$/su.test(row) ? row.slice(1, -1) : row, entries: []};
			continue;
		}

		const space = row.indexOf(' ', entryIndent.length);
		const ranges = space === -1 ? undefined : parseRanges(row.slice(space + 1));
		if (!block || !ranges) {
			return undefined;
		}

		const key = row.slice(entryIndent.length, space).replace(/::.*/su, '');
		if (owners.has(key)) {
			block.entries.push({session: owners.get(key), ranges});
		} else if (!/^[sh]_/u.test(key)) {
			strays.add(key);
		}

		if (!note.has(block.path)) {
			note.set(block.path, block.entries);
		}
	}

	return note;
}

function splitNote(content: string): {rows: string[]; owners: Owners} | undefined {
	const rows = content.split(/\r?\n/u);
	const divider = rows.indexOf('---');
	const metadata = divider === -1 ? undefined : parseJson(metadataSchema, rows.slice(divider + 1).join('\n'));
	return metadata && {rows: rows.slice(0, divider), owners: ownersIn(metadata)};
}

/**
 Nothing, if the text is not such a note. A key in the older form may have its record only in another note. Those in
 `elsewhere` are used, and the others are added to `strays`.
 */
export function parseGitAiNote(content: string, elsewhere: Owners = new Map(), strays = new Set<string>()) {
	const parts = splitNote(content);
	return parts && parseFiles(parts.rows, new Map([...elsewhere, ...parts.owners]), strays);
}

async function findStrays(place: Place, keys: readonly string[]): Promise<Owners> {
	const texts = await notesMentioning(
		place,
		gitAiRef,
		keys.slice(0, maxStrays).map(key => JSON.stringify(key)),
		maxNoteBytes,
	);
	return new Map(texts.flatMap(text => [...splitNote(text)?.owners ?? []]).filter(([key]) => keys.includes(key)));
}

/** The session that wrote a line, by its path and number in the noted commit. */
export function sessionAt(note: GitAiNote, path: string, line: number): GitAiSession | undefined {
	return note.get(path)?.findLast(({ranges}) => isInRanges(ranges, line))?.session;
}

export function sessionsIn(note: GitAiNote): GitAiSession[] {
	const entries = [...note.values()].flat();
	return [...new Set(entries.flatMap(({session}) => session ?? []))];
}

type GitAiNotes = {
	notes: Map<string, GitAiNote>;
	/** Commits whose note is damaged, too large or of another format. */
	skipped: string[];
};

export async function readGitAiNotes(place: Place, commits: readonly string[]): Promise<GitAiNotes> {
	const found: GitAiNotes = {notes: new Map(), skipped: []};
	const contents = [...await readNotes(place, gitAiRef, commits, maxNoteBytes)];
	const strays = new Set<string>();
	const notes = contents.map(([, content]) => parseGitAiNote(content, undefined, strays));
	const elsewhere = strays.size > 0 ? await findStrays(place, [...strays]) : undefined;
	for (const [index, [commit, content]] of contents.entries()) {
		const note = elsewhere?.size ? parseGitAiNote(content, elsewhere) : notes[index];
		if (note) {
			found.notes.set(commit, note);
		} else {
			found.skipped.push(commit);
		}
	}

	return found;
}
