// The notes of git-ai (`authorship/3.0.0`), so that a team that switches keeps its history. Anyone may have written them.
import * as v from 'valibot';
import {readNotes} from '../git/commands/notes.js';
import type {Place} from '../git/run.js';
import {parseJson} from '../system/text/json.js';

const gitAiRef = 'refs/notes/ai';

const maxNoteSize = 8 * 1024 * 1024;
const maxLine = (2 ** 32) - 1;

/** An agent's conversation, as git-ai recorded it. Its notes hold no prompt. */
export type GitAiSession = {agent: string; model: string | undefined; conversationId: string; author: string | undefined};

/** Ranges include both ends. Lines that git-ai saw a person write have no session. */
type Entry = {session: GitAiSession | undefined; ranges: Array<[number, number]>};

/** By path. Of entries that cover one line, the last counts. */
export type GitAiNote = Map<string, Entry[]>;

const text = v.pipe(v.string(), v.transform(value => value.slice(0, 250)));
const tableSchema = v.nullish(v.record(v.string(), v.unknown()), {});
const metadataSchema = v.object({
	schema_version: v.literal('authorship/3.0.0'), prompts: tableSchema, sessions: tableSchema, humans: tableSchema,
});
const sessionSchema = v.object({agent_id: v.object({tool: text, id: text, model: text}), human_author: v.nullish(text)});

type Metadata = v.InferOutput<typeof metadataSchema>;

const agentNames = new Map([['claude', 'claude-code']]);

function toSession(record: unknown): GitAiSession | undefined {
	const result = v.safeParse(sessionSchema, record);
	if (!result.success) {
		return undefined;
	}

	const {agent_id: {tool, id, model}, human_author: author} = result.output;
	return {
		agent: agentNames.get(tool) ?? tool, model: model === '' || model === 'unknown' ? undefined : model, conversationId: id, author: author ?? undefined,
	};
}

/** Who each key stands for: a session, or nobody in particular for a person. A key with no sound record is left out. */
function ownersIn({prompts, sessions, humans}: Metadata): Map<string, GitAiSession | undefined> {
	const agents = [...Object.entries(prompts), ...Object.entries(sessions)].map(([key, record]) => [key, toSession(record)] as const);
	return new Map([...agents.filter(([, session]) => session), ...Object.keys(humans).map(key => [key, undefined] as const)]);
}

function parseRanges(list: string): Entry['ranges'] | undefined {
	const ranges = list.split(',').filter(item => item !== '').map((item): [number, number] => {
		const [, start, end = start] = /^(\d{1,10})(?:-(\d{1,10}))?$/u.exec(item) ?? [];
		return [Number(start), Number(end)];
	});
	return ranges.every(([start, end]) => start <= maxLine && end <= maxLine) ? ranges : undefined;
}

function parseFiles(rows: readonly string[], owners: ReturnType<typeof ownersIn>): GitAiNote | undefined {
	const note: GitAiNote = new Map();
	let block: {path: string; entries: Entry[]} | undefined;
	for (const row of rows.map(row => row.trimEnd()).filter(row => row !== '')) {
		if (!row.startsWith('  ')) {
			block = {path: /^".*"$/su.test(row) ? row.slice(1, -1) : row, entries: []};
			continue;
		}

		const space = row.indexOf(' ', 2);
		const ranges = space === -1 ? undefined : parseRanges(row.slice(space + 1));
		if (!block || !ranges) {
			return undefined;
		}

		const key = row.slice(2, space).split('::', 1)[0]!;
		if (owners.has(key)) {
			block.entries.push({session: owners.get(key), ranges});
		}

		if (!note.has(block.path)) {
			note.set(block.path, block.entries);
		}
	}

	return note;
}

/** Nothing, if the text is not such a note. */
export function parseGitAiNote(content: string): GitAiNote | undefined {
	const rows = content.split(/\r?\n/u);
	const divider = rows.indexOf('---');
	const metadata = divider === -1 ? undefined : parseJson(metadataSchema, rows.slice(divider + 1).join('\n'));
	return metadata && parseFiles(rows.slice(0, divider), ownersIn(metadata));
}

/** The session that wrote a line, by its path and number in the noted commit. */
export const sessionAt = (note: GitAiNote, path: string, line: number): GitAiSession | undefined =>
	note.get(path)?.findLast(({ranges}) => ranges.some(([start, end]) => start <= line && line <= end))?.session;

export const sessionsIn = (note: GitAiNote): GitAiSession[] => [...new Set([...note.values()].flat().flatMap(({session}) => session ?? []))];

export type GitAiNotes = {notes: Map<string, GitAiNote>; /** Commits whose note is damaged, too large or of another format. */ skipped: string[]};

export async function readGitAiNotes(place: Place, commits: readonly string[]): Promise<GitAiNotes> {
	const found: GitAiNotes = {notes: new Map(), skipped: []};
	for (const [commit, content] of await readNotes(place, gitAiRef, commits, maxNoteSize)) {
		const note = parseGitAiNote(content);
		if (note) {
			found.notes.set(commit, note);
		} else {
			found.skipped.push(commit);
		}
	}

	return found;
}
