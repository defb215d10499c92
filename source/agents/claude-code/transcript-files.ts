// Claude Code keeps `projects/<folder>/<conversation>.jsonl`, with its subagents under `<conversation>/subagents/`.
import path from 'node:path';
import type {
	AgentRun, Entry, FoundTranscript, Identity, TranscriptSearch,
} from '../adapter.js';
import {foundLines} from '../transcripts/found.js';
import {textAt} from '../transcripts/json-fields.js';
import {findInLines, readJsonLines} from '../transcripts/json-lines.js';
import {
	agentFolder, isInCheckout, isSafeFileName, pathsIn, spellingsOf, transcriptsAt, type Surroundings,
} from '../transcripts/locations.js';
import {mergeTranscripts, type Transcript} from '../transcripts/merge.js';
import {trackSeenIds} from '../transcripts/repeats.js';
import {createInterpreter} from './transcript.js';

/** In the run's scratch folder: what our hook was told at the start of each conversation. */
export const sessionLog = 'claude-sessions.jsonl';

async function loggedConversations(scratch: string): Promise<string[]> {
	const conversations = [];
	for await (const line of readJsonLines(path.join(scratch, sessionLog))) {
		conversations.push(textAt(line, 'session_id'));
	}

	return conversations.filter(id => id !== undefined);
}

const maxProjectNameLength = 200;

/** What Claude Code calls a folder under `projects/`. */
const projectNameOf = (directory: string) =>
	directory.replaceAll(/[^A-Za-z\d]/gu, character => '-'.repeat(character.length)).slice(0, maxProjectNameLength);

const allProjects = (place: Surroundings) =>
	pathsIn(path.join(agentFolder(place, 'CLAUDE_CONFIG_DIR', '.claude'), 'projects'));

/** The projects that may be of these folders, or of folders in them. */
function projectsUnder(projects: readonly string[], roots: readonly string[]): string[] {
	const names = roots.flatMap(root => spellingsOf(root)).map(spelling => projectNameOf(spelling));
	return projects.filter(project => names.some(name => path.basename(project).startsWith(name)));
}

/** Different folders can get the same project name, so each transcript has to confirm where it was held. */
async function transcriptsOfCheckout(projects: readonly string[], {root, since}: AgentRun): Promise<string[]> {
	const names = new Set(spellingsOf(root).map(spelling => projectNameOf(spelling)));
	const candidates = projectsUnder(projects, [root]).flatMap(project => transcriptsAt(project, since, 1));
	const files = [];
	for (const file of candidates) {
		const directory = await findInLines(file, line => textAt(line, 'cwd'));
		const projectName = path.basename(path.dirname(file));
		if (directory === undefined ? names.has(projectName) : isInCheckout(directory, root)) {
			files.push(file);
		}
	}

	return files;
}

/** A resumed conversation stays in the project where it began, so every project is tried. */
const filesOf = (projects: readonly string[], ids: readonly string[]) =>
	ids.filter(id => isSafeFileName(id)).flatMap(id => projects.map(project => path.join(project, `${id}.jsonl`)));

/** The main transcripts of the conversations known by id, and if our hook logged none, all those of the checkout. */
async function findTranscripts(projects: readonly string[], run: AgentRun): Promise<string[]> {
	const {notes, since} = run;
	const logged = await loggedConversations(run.scratch);
	const ids = [...logged, notes.conversation].filter(id => id !== undefined);
	const named = filesOf(projects, ids).flatMap(file => transcriptsAt(file, since));
	const others = logged.length > 0 ? [] : await transcriptsOfCheckout(projects, run);
	return [...new Set([...named, ...others])];
}

export async function * readClaudeCode(run: AgentRun): AsyncGenerator<Entry> {
	const projects = allProjects(run);
	const isNew = trackSeenIds();
	const transcripts: Transcript[] = [];
	for (const file of await findTranscripts(projects, run)) {
		const conversation = path.basename(file, '.jsonl');
		transcripts.push({file, conversation, interpreter: createInterpreter({}, isNew)});

		const subagentFolders = projects.map(project => path.join(project, conversation, 'subagents'));
		for (const subagent of subagentFolders.flatMap(folder => transcriptsAt(folder, run.since, 3))) {
			transcripts.push({file: subagent, conversation: undefined, interpreter: createInterpreter({}, isNew)});
		}
	}

	yield * mergeTranscripts(transcripts, run.since);
}

/** Older releases keep a subagent's transcript beside the others, as `agent-….jsonl`. */
function identityIn(line: unknown, file: string, parent: string | undefined): Identity | undefined {
	const name = path.basename(file, '.jsonl');
	const isSubagent = parent !== undefined || name.startsWith('agent-');
	const conversation = parent ?? (isSubagent ? textAt(line, 'sessionId') : name);
	const folder = textAt(line, 'cwd');
	return conversation === undefined || folder === undefined ? undefined : {conversation, folder, isSubagent};
}

/** A transcript that a caller has in hand. `parent` is the conversation, if the transcript is a subagent's. */
export const claudeTranscript = (file: string, parent?: string) =>
	foundLines(file, {identityIn: line => identityIn(line, file, parent), createInterpreter});

export function findClaudeCode(search: TranscriptSearch): FoundTranscript[] {
	const {roots, since, conversations = []} = search;
	const projects = allProjects(search);
	const named = filesOf(projects, conversations).flatMap(file => transcriptsAt(file, 0));
	const nearby = projectsUnder(projects, roots).flatMap(project => transcriptsAt(project, since, 1));
	return [...new Set([...named, ...nearby])].flatMap(file => {
		const conversation = path.basename(file, '.jsonl');
		const subagents = transcriptsAt(path.join(path.dirname(file), conversation, 'subagents'), 0, 3);
		return [claudeTranscript(file), ...subagents.map(subagent => claudeTranscript(subagent, conversation))];
	});
}
