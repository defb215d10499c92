// Writes notes in git-ai's format, which git-ai.ts describes, so that its editor plugins show our lines.
import {readNotes, reviseNotes} from '../git/commands/notes.js';
import type {RangesByFile} from '../git/patch/added-ranges.js';
import type {Repository} from '../git/repository.js';
import type {Attempt} from '../store/attempt.js';
import {sha256} from '../system/hash.js';
import {groupBy} from '../system/lists.js';
import type {AuthoredCommit} from './authored-commits.js';
import {gitAiRef} from './git-ai.js';

const keyLength = 14;
const toolNames = new Map([['claude-code', 'claude'], ['copilot', 'github-copilot']]);

const agentIdOf = ({agent, conversationId, id, model}: Attempt) =>
	({tool: toolNames.get(agent) ?? agent, id: conversationId ?? id, model: model ?? 'unknown'});

function sessionKey(attempt: Attempt): string {
	const {tool, id} = agentIdOf(attempt);
	return `s_${sha256(`${tool}:${id}`).slice(0, keyLength)}`;
}

function entriesOf(attempt: Attempt, files: RangesByFile) {
	const key = `${sessionKey(attempt)}::t_${sha256(attempt.id).slice(0, keyLength)}`;
	// The format has no escapes, so it cannot name a file with a line break.
	return [...files].filter(([path]) => !/[\r\n]/u.test(path)).map(([path, ranges]) => {
		const list = ranges.map(([first, last]) => first === last ? first : `${first}-${last}`).join(',');
		return {path, row: `  ${key} ${list}`};
	});
}

const pathRow = (path: string) => /[\s"]|^---$/u.test(path) ? `"${path}"` : path;

export function gitAiNote({oid, owners}: AuthoredCommit): string {
	const byPath = groupBy(owners.flatMap(({attempt, files}) => entriesOf(attempt, files)), ({path}) => path);
	const rows = [...byPath].flatMap(([path, entries]) => [pathRow(path), ...entries.map(({row}) => row)]);
	const sessions = owners.map(({attempt}) => [sessionKey(attempt), {
		agent_id: agentIdOf(attempt),
		human_author: attempt.author ?? null,
		custom_attributes: {'ait.attempt': attempt.id},
	}] as const);
	const metadata = {
		schema_version: 'authorship/3.0.0', base_commit_sha: oid, prompts: {}, sessions: Object.fromEntries(sessions),
	};
	return [...rows, '---', JSON.stringify(metadata, undefined, 2), ''].join('\n');
}

/** Resolves with the commits that got a note. One that has a note, of whatever kind, keeps it. */
export async function writeGitAiNotes(repository: Repository, commits: readonly AuthoredCommit[]): Promise<string[]> {
	const present = await readNotes(repository, gitAiRef, commits.map(({oid}) => oid), 0);
	const notes = new Map(commits.filter(({oid}) => !present.has(oid)).map(commit => [commit.oid, gitAiNote(commit)]));
	await reviseNotes(repository, gitAiRef, [...notes.keys()], (commit, text) => text || (notes.get(commit) ?? ''));
	return [...notes.keys()];
}
