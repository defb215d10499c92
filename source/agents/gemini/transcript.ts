// Gemini keeps `tmp/<slug>/chats/session-<time>-<start of id>.jsonl`, with its subagents under `chats/<id>/`.
import path from 'node:path';
import type {AgentPlace, AgentRun, Entry} from '../adapter.js';
import {
	firstSightings, modelNamed, said, sumOf, tokensUsed, toolCall,
} from '../transcripts/entries.js';
import {
	agentFolder, pathsIn, spellingsOf, textOfFile, type Transcript, transcriptsAt, weave,
} from '../transcripts/files.js';
import {
	countAt, findInLines, listAt, parseLine, textAt, textParts, valueAt,
} from '../transcripts/json-lines.js';

const geminiHome = (place: AgentPlace) => path.join(agentFolder(place, 'GEMINI_CLI_HOME', '.'), '.gemini');

const allProjects = (place: AgentPlace) => pathsIn(path.join(geminiHome(place), 'tmp'));

/** Gemini notes whose folder each is both in a shared list and in the folder itself. */
function ownProjects(place: AgentPlace): string[] {
	const directories = spellingsOf(place.directory);
	const list = parseLine(textOfFile(path.join(geminiHome(place), 'projects.json')) ?? '');
	const slugs = new Set(directories.map(directory => textAt(list, 'projects', directory)));
	return allProjects(place).filter(project => slugs.has(path.basename(project)) || directories.includes(textOfFile(path.join(project, '.project_root'))?.trim() ?? ''));
}

/** The transcript of a conversation, if it was held in another folder and not in this one. */
export function transcriptElsewhere(place: AgentPlace, conversation: string): string | undefined {
	const find = (projects: string[]) => projects.flatMap(project => pathsIn(path.join(project, 'chats'))).find(file => file.endsWith(`-${conversation.slice(0, 8)}.jsonl`));
	return find(ownProjects(place)) === undefined ? find(allProjects(place)) : undefined;
}

/** A hook's context can be glued in front of the prompt, and files named with `@` follow it. */
function typed(line: unknown): Entry[] {
	const content = valueAt(line, 'displayContent') ?? valueAt(line, 'content');
	if (listAt(content).some(part => valueAt(part, 'functionResponse') !== undefined)) {
		return [];
	}

	const parts = textParts(content).map(text => text.startsWith('<hook_context>') ? text.split('</hook_context>').slice(1).join('</hook_context>').trimStart() : text);
	const files = parts.findIndex(text => text.trimStart().startsWith('--- Content from referenced files ---'));
	return said('prompt', parts.slice(0, files === -1 ? undefined : files).filter(text => !/^\s*<(?:session_context|state_snapshot)>/u.test(text)));
}

function toolOf(call: unknown): Entry[] {
	const name = textAt(call, 'name');
	const file = textAt(call, 'args', 'file_path');
	return toolCall(name, {
		reads: name === 'read_file' ? [file] : [],
		writes: name === 'write_file' || name === 'replace' ? [file] : [],
		command: name === 'run_shell_command' ? textAt(call, 'args', 'command') : undefined,
	});
}

/** A message is written again, under the same id, each time that it gains a tool call or a result. */
function entriesOf(line: unknown, isNew: (id: string | undefined) => boolean): Entry[] {
	const type = textAt(line, 'type');
	const id = textAt(line, 'id');
	if (id === undefined || (type !== 'user' && type !== 'gemini')) {
		return [];
	}

	const content = valueAt(line, 'content');
	const speech = type === 'user' ? typed(line) : said('answer', textParts(Array.isArray(content) ? content.filter(part => valueAt(part, 'thought') !== true) : content));
	const tokens = (name: string) => countAt(line, 'tokens', name);
	return [
		...modelNamed(textAt(line, 'model')),
		...(speech.length > 0 && isNew(id) ? speech : []),
		...listAt(line, 'toolCalls').filter((call, index) => isNew(`${id} ${textAt(call, 'id') ?? index}`)).flatMap(call => toolOf(call)),
		...tokensUsed(id, {inputTokens: sumOf(tokens('input'), tokens('tool')), cachedTokens: tokens('cached'), outputTokens: sumOf(tokens('output'), tokens('thoughts'))}),
	];
}

export async function * readGemini(run: AgentRun): AsyncGenerator<Entry> {
	const isNew = firstSightings();
	const transcripts: Transcript[] = [];
	for (const file of ownProjects(run).flatMap(project => transcriptsAt(path.join(project, 'chats'), run.since, 2))) {
		const header = await findInLines(file, line => textAt(line, 'sessionId') === undefined ? undefined : line);
		const conversation = textAt(header, 'kind') === 'subagent' ? undefined : textAt(header, 'sessionId');
		transcripts.push({file, conversation, interpret: line => entriesOf(line, isNew)});
	}

	yield * weave(transcripts, run.since);
}
