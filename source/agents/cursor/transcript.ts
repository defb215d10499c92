// Cursor keeps `projects/<folder>/agent-transcripts/<id>/<id>.jsonl`, without times, model or tokens. It prints the last two
// when it is asked for JSON.
import fs from 'node:fs';
import path from 'node:path';
import {ifPossible} from '../../system/failure.js';
import type {
	AgentPlace, AgentRun, Entry, Notes,
} from '../adapter.js';
import {
	modelNamed, said, sumOf, tokensUsed, toolCall,
} from '../transcripts/entries.js';
import {
	homeOf, pathsIn, sizeOf, spellingsOf, transcriptsAt, weave,
} from '../transcripts/files.js';
import {
	countAt, fieldsAt, listAt, parseLine, textAt, textParts, valueAt,
} from '../transcripts/json-lines.js';

export const contextTag = 'git-ait-context';

const slug = (text: string) => text.split(/[^A-Za-z\d]+/u).filter(Boolean).join('-');

/** Those of one conversation wherever it was held, and unless `isAlone`, all that were held in the checkout. */
function findTranscripts({root, directory, environment}: AgentPlace, since: number, conversation: string | undefined, isAlone = false): string[] {
	const slugs = new Set([root, directory].flatMap(folder => spellingsOf(folder)).map(folder => slug(folder)));
	return pathsIn(path.join(homeOf(environment), '.cursor', 'projects')).flatMap(project => {
		const folder = path.join(project, 'agent-transcripts');
		if (!isAlone && slugs.has(slug(path.basename(project)))) {
			return transcriptsAt(folder, since, 3);
		}

		return conversation !== undefined && /^[\w-]+$/u.test(conversation) ? transcriptsAt(path.join(folder, conversation), since, 2) : [];
	});
}

/** Where each transcript ends before the run. */
export const noteOffsets = (place: AgentPlace, conversation: string | undefined): Notes =>
	Object.fromEntries(findTranscripts(place, 0, conversation).map(file => [file, String(sizeOf(file))]));

/** What was typed stands in a tag of its own, among those that Cursor adds. */
function typed(text: string): string {
	const start = text.indexOf('<user_query>');
	const end = text.lastIndexOf('</user_query>');
	const query = start !== -1 && end > start ? text.slice(start + '<user_query>'.length, end) : undefined;
	return (query ?? (/^\s*<[a-z_]+>/u.test(text) ? '' : text)).split(`<${contextTag}>`, 1)[0]!.trim();
}

function toolOf(name: string | undefined, input: unknown): Entry[] {
	const file = textAt(input, 'path') ?? textAt(input, 'file_path');
	return toolCall(name, {
		reads: /^read(?:file)?$/iu.test(name ?? '') ? [file] : [],
		writes: /^(?:write|edit|strreplace|delete)$/iu.test(name ?? '') ? [file] : [],
		command: textAt(input, 'command'),
	});
}

/** A line of the transcript, or of the printed stream. */
function entriesOf(line: unknown): Entry[] {
	const content = valueAt(line, 'message', 'content');
	const role = textAt(line, 'role') ?? textAt(line, 'type');
	if (role === 'user') {
		return said('prompt', textParts(content).map(text => typed(text)));
	}

	if (role === 'tool_call' && textAt(line, 'subtype') === 'started') {
		return fieldsAt(line, 'tool_call').filter(([key]) => /.ToolCall$/u.test(key)).flatMap(([key, call]) => toolOf(key.replace(/ToolCall$/u, ''), valueAt(call, 'args')));
	}

	const tools = listAt(content).filter(block => textAt(block, 'type') === 'tool_use');
	return role === 'assistant' ? [...said('answer', textParts(content)), ...tools.flatMap(block => toolOf(textAt(block, 'name'), valueAt(block, 'input')))] : [];
}

/** Cursor's `inputTokens` leaves out both kinds of cached input. */
function totalsOf(event: unknown): Entry[] {
	const tokens = (name: string) => textAt(event, 'type') === 'result' ? countAt(event, 'usage', name) : undefined;
	return [
		...modelNamed(textAt(event, 'type') === 'system' ? textAt(event, 'model') : undefined),
		...tokensUsed('result', {
			inputTokens: sumOf(tokens('inputTokens'), tokens('cacheReadTokens'), tokens('cacheWriteTokens')), cachedTokens: tokens('cacheReadTokens'), outputTokens: tokens('outputTokens'),
		}),
	];
}

const changedAt = (file: string) => ifPossible(() => fs.statSync(file).mtimeMs) ?? 0;

export async function * readCursor(run: AgentRun): AsyncGenerator<Entry> {
	const {notes, since} = run;
	const printed = run.output.split('\n').map(line => parseLine(line)).filter(event => textAt(event, 'session_id') !== undefined);
	const id = textAt(printed[0], 'session_id');
	const files = findTranscripts(run, since, notes.only ?? id ?? notes.conversation, notes.only !== undefined);
	let isFound = false;
	for (const file of files.toSorted((a, b) => changedAt(a) - changedAt(b))) {
		const conversation = path.basename(path.dirname(file)) === 'subagents' ? undefined : path.basename(file, '.jsonl');
		const transcript = {
			file, conversation, offset: Number(notes[file] ?? 0), interpret: entriesOf,
		};
		for await (const entry of weave([transcript], since)) {
			isFound = true;
			yield entry;
		}
	}

	if (!isFound && id !== undefined) {
		const entries = printed.flatMap(event => entriesOf(event));
		yield * [{kind: 'conversation' as const, id}, ...entries];
		yield * entries.some(({kind}) => kind === 'answer') ? [] : said('answer', [textAt(printed.at(-1), 'result')]);
	}

	yield * printed.flatMap(event => totalsOf(event));
}
