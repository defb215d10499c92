// Claude Code keeps `projects/<folder>/<conversation>.jsonl`, with its subagents under `<conversation>/subagents/`.
import path from 'node:path';
import type {AgentRun, Entry} from '../adapter.js';
import {
	firstSightings, modelNamed, said, sumOf, tokensUsed, toolCall,
} from '../transcripts/entries.js';
import {
	agentFolder, isInCheckout, pathsIn, spellingsOf, type Transcript, transcriptsAt, weave,
} from '../transcripts/files.js';
import {
	countAt, findInLines, listAt, readJsonLines, textAt, textParts, valueAt,
} from '../transcripts/json-lines.js';

/** In the run's scratch folder: what our hook was told at the start of each conversation. */
export const sessionLog = 'claude-sessions.jsonl';

const injectedTags = 'command-(?:name|message|args)|local-command-[a-z]+|bash-(?:input|stdout|stderr)|system-reminder|task-notification|teammate-message|ide_[a-z_]+|user-prompt-submit-hook';
const injected = new RegExp(String.raw`^\s*(?:<(?:${injectedTags})[ >]|\[Request interrupted by user)`, 'u');

const isFromPerson = (holder: unknown) => valueAt(holder, 'isMeta') !== true && (textAt(holder, 'origin', 'kind') ?? 'human') === 'human';

const typed = (content: unknown) => said('prompt', textParts(content).filter(text => !injected.test(text)));

function slashCommand(content: unknown): string | undefined {
	const [text = ''] = textParts(content);
	const inside = (tag: string) => text.split(`<${tag}>`, 2)[1]?.split(`</${tag}>`, 1)[0];
	const name = text.startsWith('<command-') ? inside('command-name') : undefined;
	return name === undefined ? undefined : `${name} ${inside('command-args') ?? ''}`.trim();
}

function toolOf(block: unknown): Entry[] {
	const name = textAt(block, 'name') ?? '';
	const file = textAt(block, 'input', 'file_path') ?? textAt(block, 'input', 'notebook_path');
	return toolCall(textAt(block, 'name'), {
		reads: name === 'Read' ? [file] : [],
		writes: ['Write', 'Edit', 'MultiEdit', 'NotebookEdit'].includes(name) ? [file] : [],
		command: ['Bash', 'PowerShell', 'Monitor'].includes(name) ? textAt(block, 'input', 'command') : undefined,
	});
}

/** Each block of a reply has a line that repeats the whole count, and `input_tokens` leaves out both kinds of cached input. */
function usageOf(message: unknown): Entry[] {
	const tokens = (name: string) => countAt(message, 'usage', name);
	return tokensUsed(textAt(message, 'id'), {
		inputTokens: sumOf(tokens('input_tokens'), tokens('cache_read_input_tokens'), tokens('cache_creation_input_tokens')),
		cachedTokens: tokens('cache_read_input_tokens'),
		outputTokens: tokens('output_tokens'),
	});
}

function interpreter(isNew: (id: string | undefined) => boolean): Transcript['interpret'] {
	// A slash command is a prompt only if it sets the model to work, as a skill does and /clear does not.
	let command: string | undefined;

	function fromUser(line: unknown): Entry[] {
		const content = valueAt(line, 'message', 'content');
		if (!isFromPerson(line) || valueAt(line, 'isCompactSummary') === true || listAt(content).some(block => textAt(block, 'type') === 'tool_result')) {
			return [];
		}

		command = slashCommand(content);
		return typed(content);
	}

	function fromModel(message: unknown): Entry[] {
		const asked = said('prompt', [command]);
		command = undefined;
		// Claude Code itself writes these, for errors and interruptions.
		if (textAt(message, 'model') === '<synthetic>') {
			return [];
		}

		const tools = listAt(message, 'content').filter(block => ['tool_use', 'server_tool_use'].includes(textAt(block, 'type') ?? '') && isNew(textAt(block, 'id')));
		return [...asked, ...modelNamed(textAt(message, 'model')), ...said('answer', textParts(valueAt(message, 'content'))), ...tools.flatMap(block => toolOf(block)), ...usageOf(message)];
	}

	return line => {
		const type = textAt(line, 'type');
		const attachment = valueAt(line, 'attachment');
		let entries: Entry[] = [];
		if (type === 'user') {
			entries = fromUser(line);
		} else if (type === 'assistant') {
			entries = fromModel(valueAt(line, 'message'));
		} else if (textAt(line, 'subtype') === 'local_command') {
			command = undefined;
		} else if (textAt(attachment, 'type') === 'queued_command' && textAt(attachment, 'commandMode') === 'prompt' && isFromPerson(attachment)) {
			// Typed while the agent was at work.
			entries = typed(valueAt(attachment, 'prompt'));
		}

		// A fork begins with a copy of its parent's lines.
		return entries.length > 0 && isNew(textAt(line, 'uuid'))
			? entries.filter(({kind}) => valueAt(line, 'isSidechain') !== true || kind === 'tool' || kind === 'usage')
			: [];
	};
}

async function loggedConversations(scratch: string): Promise<string[]> {
	const conversations = [];
	for await (const line of readJsonLines(path.join(scratch, sessionLog))) {
		conversations.push(textAt(line, 'session_id'));
	}

	return conversations.filter(id => id !== undefined);
}

/** A folder's name keeps only letters and digits, and is cut short, so the transcript has to confirm where it was held. */
async function heldInCheckout(projects: readonly string[], {root, since}: AgentRun): Promise<string[]> {
	const names = spellingsOf(root).map(spelling => spelling.replaceAll(/[^A-Za-z\d]/gu, character => '-'.repeat(character.length)).slice(0, 200));
	const files = [];
	for (const file of projects.filter(project => names.some(name => path.basename(project).startsWith(name))).flatMap(project => transcriptsAt(project, since, 1))) {
		const directory = await findInLines(file, line => textAt(line, 'cwd'));
		if (directory === undefined ? names.includes(path.basename(path.dirname(file))) : isInCheckout(directory, root)) {
			files.push(file);
		}
	}

	return files;
}

export async function * readClaudeCode(run: AgentRun): AsyncGenerator<Entry> {
	const {notes, since} = run;
	const projects = pathsIn(path.join(agentFolder(run, 'CLAUDE_CONFIG_DIR', '.claude'), 'projects'));
	const logged = notes.only === undefined ? await loggedConversations(run.scratch) : [notes.only];
	const known = [...logged, notes.conversation].filter(id => id !== undefined).filter(id => /^[\w-]+$/u.test(id));
	// A resumed conversation stays in the folder where it began.
	const named = known.flatMap(id => projects.flatMap(project => transcriptsAt(path.join(project, `${id}.jsonl`), since)));
	const files = new Set([...named, ...(logged.length > 0 ? [] : await heldInCheckout(projects, run))]);
	const isNew = firstSightings();
	yield * weave([...files].flatMap(file => {
		const conversation = path.basename(file, '.jsonl');
		const subagents = projects.flatMap(project => transcriptsAt(path.join(project, conversation, 'subagents'), since, 3));
		return [{file, conversation, interpret: interpreter(isNew)}, ...subagents.map(file => ({file, conversation: undefined, interpret: interpreter(isNew)}))];
	}), since);
}
