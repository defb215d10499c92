// Gemini keeps `tmp/<slug>/chats/session-<time>-<start of id>.jsonl`, with its subagents under `chats/<id>/`.
import path from 'node:path';
import type {AgentPlace, AgentRun, Entry} from '../adapter.js';
import {
	modelEntry, sumOf, textEntry, toolEntry, usageEntry,
} from '../transcripts/entries.js';
import {
	countAt, listAt, textAt, textParts, valueAt,
} from '../transcripts/json-fields.js';
import {findInLines, parseLine} from '../transcripts/json-lines.js';
import {
	agentFolder, pathsIn, spellingsOf, textOfFile, transcriptsAt,
} from '../transcripts/locations.js';
import {mergeTranscripts, type Transcript} from '../transcripts/merge.js';
import {type IsNew, trackSeenIds} from '../transcripts/repeats.js';

const idLengthInFileName = 8;

export const geminiHome = (place: AgentPlace) => path.join(agentFolder(place, 'GEMINI_CLI_HOME', '.'), '.gemini');

const allProjects = (place: AgentPlace) => pathsIn(path.join(geminiHome(place), 'tmp'));

/** Gemini notes which folder a project is for in two places: `projects.json`, and the project's `.project_root`. */
function ownProjects(place: AgentPlace): string[] {
	const directories = spellingsOf(place.directory);
	const list = parseLine(textOfFile(path.join(geminiHome(place), 'projects.json')) ?? '');
	const slugs = new Set(directories.map(directory => textAt(list, 'projects', directory)));
	const rootOf = (project: string) => textOfFile(path.join(project, '.project_root'))?.trim() ?? '';
	const isOwn = (project: string) => slugs.has(path.basename(project)) || directories.includes(rootOf(project));
	return allProjects(place).filter(project => isOwn(project));
}

/** The transcript of a conversation, if it was held in another folder and not in this one. */
export function transcriptElsewhere(place: AgentPlace, conversation: string): string | undefined {
	const ending = `-${conversation.slice(0, idLengthInFileName)}.jsonl`;
	const findIn = (projects: string[]) =>
		projects.flatMap(project => pathsIn(path.join(project, 'chats'))).find(file => file.endsWith(ending));
	return findIn(ownProjects(place)) === undefined ? findIn(allProjects(place)) : undefined;
}

/** Gemini can join what a hook printed to the front of the prompt. */
function withoutHookContext(text: string): string {
	if (!text.startsWith('<hook_context>')) {
		return text;
	}

	const closingTag = '</hook_context>';
	const end = text.indexOf(closingTag);
	return end === -1 ? '' : text.slice(end + closingTag.length).trimStart();
}

function promptOf(line: unknown): Entry[] {
	const content = valueAt(line, 'displayContent') ?? valueAt(line, 'content');
	const isToolResult = listAt(content).some(part => valueAt(part, 'functionResponse') !== undefined);
	if (isToolResult) {
		return [];
	}

	const parts = textParts(content).map(text => withoutHookContext(text));
	// The files that a prompt names with `@` follow it.
	const filesStart = parts.findIndex(text => text.trimStart().startsWith('--- Content from referenced files ---'));
	const beforeFiles = filesStart === -1 ? parts : parts.slice(0, filesStart);
	return textEntry('prompt', beforeFiles.filter(text => !/^\s*<(?:session_context|state_snapshot)>/u.test(text)));
}

function answerOf(line: unknown): Entry[] {
	const content = valueAt(line, 'content');
	const spoken = Array.isArray(content) ? content.filter(part => valueAt(part, 'thought') !== true) : content;
	return textEntry('answer', textParts(spoken));
}

function toolCallOf(call: unknown): Entry[] {
	const name = textAt(call, 'name');
	const file = textAt(call, 'args', 'file_path');
	return toolEntry(name, {
		reads: name === 'read_file' ? [file] : [],
		writes: name === 'write_file' || name === 'replace' ? [file] : [],
		command: name === 'run_shell_command' ? textAt(call, 'args', 'command') : undefined,
	});
}

function usageOf(line: unknown, id: string): Entry[] {
	const tokens = (name: string) => countAt(line, 'tokens', name);
	return usageEntry(id, {
		inputTokens: sumOf(tokens('input'), tokens('tool')),
		cachedTokens: tokens('cached'),
		outputTokens: sumOf(tokens('output'), tokens('thoughts')),
	});
}

/** A message is written again, under the same id, each time that it gains a tool call or a result. */
function entriesOf(line: unknown, isNew: IsNew): Entry[] {
	const type = textAt(line, 'type');
	const id = textAt(line, 'id');
	if (id === undefined || (type !== 'user' && type !== 'gemini')) {
		return [];
	}

	const text = type === 'user' ? promptOf(line) : answerOf(line);
	const newText = text.length > 0 && isNew(id) ? text : [];
	const newCalls = listAt(line, 'toolCalls').filter((call, index) => isNew(`${id} ${textAt(call, 'id') ?? index}`));
	return [
		...modelEntry(textAt(line, 'model')),
		...newText,
		...newCalls.flatMap(call => toolCallOf(call)),
		...usageOf(line, id),
	];
}

export async function * readGemini(run: AgentRun): AsyncGenerator<Entry> {
	const files = ownProjects(run).flatMap(project => transcriptsAt(path.join(project, 'chats'), run.since, 2));
	const isNew = trackSeenIds();
	const transcripts: Transcript[] = [];
	for (const file of files) {
		const header = await findInLines(file, line => textAt(line, 'sessionId') === undefined ? undefined : line);
		const conversation = textAt(header, 'kind') === 'subagent' ? undefined : textAt(header, 'sessionId');
		transcripts.push({file, conversation, interpret: line => entriesOf(line, isNew)});
	}

	yield * mergeTranscripts(transcripts, run.since);
}
