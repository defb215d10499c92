// Claude Code keeps `projects/<folder>/<conversation>.jsonl`, with its subagents under `<conversation>/subagents/`.
import path from 'node:path';
import type {AgentRun, Entry} from '../adapter.js';
import {
	countsForSubagent, modelEntry, sumOf, textEntry, toolEntry, usageEntry,
} from '../transcripts/entries.js';
import {
	countAt, listAt, textAt, textParts, valueAt,
} from '../transcripts/json-fields.js';
import {findInLines, readJsonLines} from '../transcripts/json-lines.js';
import {
	agentFolder, isInCheckout, isSafeFileName, pathsIn, spellingsOf, transcriptsAt,
} from '../transcripts/locations.js';
import {mergeTranscripts, type Transcript} from '../transcripts/merge.js';
import {type IsNew, trackSeenIds} from '../transcripts/repeats.js';

/** In the run's scratch folder: what our hook was told at the start of each conversation. */
export const sessionLog = 'claude-sessions.jsonl';

const injectedTags = [
	'command-(?:name|message|args)',
	'local-command-[a-z]+',
	'bash-(?:input|stdout|stderr)',
	'system-reminder',
	'task-notification',
	'teammate-message',
	'ide_[a-z_]+',
	'user-prompt-submit-hook',
].join('|');

/** Text that Claude Code puts in the user's messages, and that nobody typed as a prompt. */
const injectedText = new RegExp(String.raw`^\s*(?:<(?:${injectedTags})[ >]|\[Request interrupted by user)`, 'u');

const isFromPerson = (message: unknown) =>
	valueAt(message, 'isMeta') !== true && (textAt(message, 'origin', 'kind') ?? 'human') === 'human';

/** A prompt that was typed while the agent was at work. */
const isQueuedPrompt = (attachment: unknown) =>
	textAt(attachment, 'type') === 'queued_command'
	&& textAt(attachment, 'commandMode') === 'prompt'
	&& isFromPerson(attachment);

const isToolCall = (block: unknown) => ['tool_use', 'server_tool_use'].includes(textAt(block, 'type') ?? '');

const promptOf = (content: unknown) => textEntry('prompt', textParts(content).filter(text => !injectedText.test(text)));

function slashCommandOf(content: unknown): string | undefined {
	const [text = ''] = textParts(content);
	const inside = (tag: string) => text.split(`<${tag}>`, 2)[1]?.split(`</${tag}>`, 1)[0];
	const name = text.startsWith('<command-') ? inside('command-name') : undefined;
	return name === undefined ? undefined : `${name} ${inside('command-args') ?? ''}`.trim();
}

function toolCallOf(block: unknown): Entry[] {
	const name = textAt(block, 'name');
	if (name === undefined) {
		return [];
	}

	const file = textAt(block, 'input', 'file_path') ?? textAt(block, 'input', 'notebook_path');
	return toolEntry(name, {
		reads: name === 'Read' ? [file] : [],
		writes: ['Write', 'Edit', 'MultiEdit', 'NotebookEdit'].includes(name) ? [file] : [],
		command: ['Bash', 'PowerShell', 'Monitor'].includes(name) ? textAt(block, 'input', 'command') : undefined,
	});
}

/** Each block of a reply has a line of its own, which repeats the count for the whole reply. */
function usageOf(message: unknown): Entry[] {
	const tokens = (name: string) => countAt(message, 'usage', name);
	const cachedTokens = tokens('cache_read_input_tokens');
	return usageEntry(textAt(message, 'id'), {
		// `input_tokens` leaves out both kinds of cached input.
		inputTokens: sumOf(tokens('input_tokens'), cachedTokens, tokens('cache_creation_input_tokens')),
		cachedTokens,
		outputTokens: tokens('output_tokens'),
	});
}

function createInterpreter(isNew: IsNew): Transcript['interpret'] {
	// A slash command is a prompt only if it sets the model to work, as a skill does and /clear does not. So it waits
	// here until the model replies.
	let pendingCommand: string | undefined;

	function fromUser(line: unknown): Entry[] {
		const content = valueAt(line, 'message', 'content');
		const isToolResult = listAt(content).some(block => textAt(block, 'type') === 'tool_result');
		if (!isFromPerson(line) || valueAt(line, 'isCompactSummary') === true || isToolResult) {
			return [];
		}

		pendingCommand = slashCommandOf(content);
		return promptOf(content);
	}

	function fromModel(message: unknown): Entry[] {
		const commandAsPrompt = textEntry('prompt', [pendingCommand]);
		pendingCommand = undefined;
		const model = textAt(message, 'model');
		// Claude Code itself writes these, for errors and interruptions.
		if (model === '<synthetic>') {
			return [];
		}

		const content = valueAt(message, 'content');
		const calls = listAt(content).filter(block => isToolCall(block) && isNew(textAt(block, 'id')));
		return [
			...commandAsPrompt,
			...modelEntry(model),
			...textEntry('answer', textParts(content)),
			...calls.flatMap(block => toolCallOf(block)),
			...usageOf(message),
		];
	}

	function entriesOf(line: unknown): Entry[] {
		const type = textAt(line, 'type');
		if (type === 'user') {
			return fromUser(line);
		}

		if (type === 'assistant') {
			return fromModel(valueAt(line, 'message'));
		}

		if (textAt(line, 'subtype') === 'local_command') {
			pendingCommand = undefined;
			return [];
		}

		const attachment = valueAt(line, 'attachment');
		return isQueuedPrompt(attachment) ? promptOf(valueAt(attachment, 'prompt')) : [];
	}

	return line => {
		const entries = entriesOf(line);
		// A fork begins with a copy of its parent's lines.
		if (entries.length === 0 || !isNew(textAt(line, 'uuid'))) {
			return [];
		}

		const isSubagent = valueAt(line, 'isSidechain') === true;
		return isSubagent ? entries.filter(entry => countsForSubagent(entry)) : entries;
	};
}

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

/** Different folders can get the same project name, so each transcript has to confirm where it was held. */
async function transcriptsOfCheckout(projects: readonly string[], {root, since}: AgentRun): Promise<string[]> {
	const names = spellingsOf(root).map(spelling => projectNameOf(spelling));
	const candidates = projects
		.filter(project => names.some(name => path.basename(project).startsWith(name)))
		.flatMap(project => transcriptsAt(project, since, 1));
	const files = [];
	for (const file of candidates) {
		const directory = await findInLines(file, line => textAt(line, 'cwd'));
		const projectName = path.basename(path.dirname(file));
		if (directory === undefined ? names.includes(projectName) : isInCheckout(directory, root)) {
			files.push(file);
		}
	}

	return files;
}

/** The main transcripts of the conversations known by id, and if our hook logged none, all those of the checkout. */
async function findTranscripts(projects: readonly string[], run: AgentRun): Promise<string[]> {
	const {notes, since} = run;
	const logged = notes.only === undefined ? await loggedConversations(run.scratch) : [notes.only];
	const ids = [...logged, notes.conversation].filter(id => id !== undefined).filter(id => isSafeFileName(id));
	// A resumed conversation stays in the project where it began, so every project is tried.
	const candidates = ids.flatMap(id => projects.map(project => path.join(project, `${id}.jsonl`)));
	const named = candidates.flatMap(file => transcriptsAt(file, since));
	const others = logged.length > 0 ? [] : await transcriptsOfCheckout(projects, run);
	return [...new Set([...named, ...others])];
}

export async function * readClaudeCode(run: AgentRun): AsyncGenerator<Entry> {
	const projects = pathsIn(path.join(agentFolder(run, 'CLAUDE_CONFIG_DIR', '.claude'), 'projects'));
	const isNew = trackSeenIds();
	const transcripts: Transcript[] = [];
	for (const file of await findTranscripts(projects, run)) {
		const conversation = path.basename(file, '.jsonl');
		transcripts.push({file, conversation, interpret: createInterpreter(isNew)});

		const subagentFolders = projects.map(project => path.join(project, conversation, 'subagents'));
		for (const subagent of subagentFolders.flatMap(folder => transcriptsAt(folder, run.since, 3))) {
			transcripts.push({file: subagent, conversation: undefined, interpret: createInterpreter(isNew)});
		}
	}

	yield * mergeTranscripts(transcripts, run.since);
}
