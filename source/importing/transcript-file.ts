// Another tool's copy of an agent's own transcript.
import type {FoundTranscript} from '../agents/adapter.js';
import {claudeTranscript} from '../agents/claude-code/transcript-files.js';
import {codexTranscript} from '../agents/codex/transcript-files.js';
import {geminiTranscript} from '../agents/gemini/transcript-files.js';
import {adapterNamed, builtInAdapters} from '../agents/registry.js';

const readers = new Map<string, (file: string, folder: string) => FoundTranscript>([
	['claude-code', file => claudeTranscript(file)],
	['codex', file => codexTranscript(file)],
	['gemini', geminiTranscript],
]);

/** Nothing, for an agent whose transcripts we cannot read from a single file. */
export const transcriptOf = (agent: string, file: string, folder: string) => readers.get(agent)?.(file, folder);

/** Our name for what another tool calls `Claude Code` or `Gemini CLI`. */
export function agentNamed(label: string): string {
	const name = label.trim().toLowerCase().replaceAll(/\s+/gu, '-').replace(/-cli$/u, '');
	return adapterNamed(builtInAdapters, name)?.name ?? name;
}
