// Entire keeps checkpoints on a branch of their own, and names them in a trailer of each commit. One conversation is in
// many checkpoints, each with its transcript so far. They name no lines, so those come from the transcript's edits.
import path from 'node:path';
import type {Bookmark, Entry} from '../agents/adapter.js';
import {countAt, textAt, textsAt} from '../agents/transcripts/json-fields.js';
import {parseLine} from '../agents/transcripts/json-lines.js';
import {sumOf, usageEntry} from '../agents/transcripts/entries.js';
import {findConversationId} from '../attempts/in-place/catch-up.js';
import {Places} from '../attempts/in-place/places.js';
import {entriesAfter} from '../attempts/in-place/reading.js';
import {nameOfConversation, updateConversation} from '../attempts/in-place/update.js';
import type {Project} from '../attempts/project.js';
import {commitsWithTrailer, listTreeFiles} from '../git/commands/commit-log.js';
import {listRefs} from '../git/commands/refs.js';
import {readObjects} from '../git/objects/cat-file.js';
import {statePath, type Repository} from '../git/repository.js';
import {reloadAttempt} from '../store/lookup.js';
import {messageOf} from '../system/failure.js';
import {remove, uniqueName, writeAtomically} from '../system/files/write.js';
import {groupBy} from '../system/lists.js';
import {importRound} from './conversations.js';
import type {ImportOptions, Tally} from './tally.js';
import {agentNamed, transcriptOf} from './transcript-file.js';

const branchName = 'entire/checkpoints/v1';
const folderOfFile = /^[\da-f]{2}\/[\da-f]{10}(?:\/\d+)?(?=\/(?:metadata\.json|prompt\.txt|full\.jsonl)$)/u;
const maxTextBytes = 1024 * 1024;
const maxTranscriptBytes = 200 * 1024 * 1024;

/** One conversation in one checkpoint. `folder` is git's name for its files. */
type Piece = {checkpoint: string; folder: string; metadata: unknown; transcriptBytes: number};

/** The tips of the local branch and of each remote's. */
export async function findEntireBranch(repository: Repository): Promise<string[] | undefined> {
	const refs = await listRefs(repository, [`refs/heads/${branchName}`, `refs/remotes/*/${branchName}`]);
	return refs.size > 0 ? [...new Set(refs.values())] : undefined;
}

async function listPieces(repository: Repository, tips: readonly string[]): Promise<Piece[]> {
	const folders = new Map<string, string>();
	for (const tip of tips) {
		for (const file of await listTreeFiles(repository, tip)) {
			const folder = folderOfFile.exec(file)?.[0];
			if (folder !== undefined && !folders.has(folder)) {
				folders.set(folder, `${tip}:${folder}`);
			}
		}
	}

	const inEach = async (name: string, maxBytes: number) =>
		readObjects(repository, [...folders.values()].map(folder => `${folder}/${name}`), maxBytes);
	const [metadata, transcripts, prompts] = [
		await inEach('metadata.json', maxTextBytes),
		await inEach('full.jsonl', 0),
		await inEach('prompt.txt', 0),
	];
	return [...folders].flatMap(([name, folder], index) => {
		const piece = {
			checkpoint: name.slice(0, 'ab/0123456789'.length).replace('/', ''),
			folder,
			metadata: parseLine(metadata[index]?.content?.toString() ?? ''),
			transcriptBytes: transcripts[index]?.size ?? 0,
		};
		// The checkpoint's own folder only sums up, except in the earliest ones.
		const isConversation = name.split('/').length === 3 || piece.transcriptBytes > 0
			|| prompts[index] !== undefined;
		return isConversation ? [piece] : [];
	});
}

async function readText(repository: Repository, {folder}: Piece, name: string, maxBytes: number): Promise<string> {
	const [file] = await readObjects(repository, [`${folder}/${name}`], maxBytes);
	return file?.content?.toString() ?? '';
}

/** Where there is no transcript that we can read. */
async function * entriesInSummaries(repository: Repository, pieces: readonly Piece[]): AsyncGenerator<Entry> {
	const seen = new Set<string>();
	for (const piece of pieces) {
		const text = (await readText(repository, piece, 'prompt.txt', maxTextBytes))
			|| (textAt(piece.metadata, 'summary', 'intent') ?? '');
		const tokens = (name: string) => countAt(piece.metadata, 'token_usage', name);
		yield {kind: 'time', time: Date.parse(textAt(piece.metadata, 'created_at') ?? '') || 0};
		for (const prompt of text.split(/\n+---\n+/u).filter(prompt => prompt.trim() !== '' && !seen.has(prompt))) {
			seen.add(prompt);
			yield {kind: 'prompt', text: prompt};
		}

		yield * usageEntry(piece.folder, {
			inputTokens: sumOf(tokens('input_tokens'), tokens('cache_creation_tokens'), tokens('cache_read_tokens')),
			cachedTokens: tokens('cache_read_tokens'),
			outputTokens: tokens('output_tokens'),
		});
		yield {kind: 'end'};
	}
}

/**
The transcript is from another machine. The files that Entire says it touched show where the repository was there.
*/
function rootIn(transcript: string, pieces: readonly Piece[], folder: string): string {
	const touched = pieces.flatMap(({metadata}) => textsAt(metadata, 'files_touched'));
	const folders = [folder, ...folder.split('/').map((_, index, parts) => parts.slice(0, -index - 1).join('/'))];
	return folders.find(top => touched.some(file => transcript.includes(`"${top}/${file}"`))) ?? folder;
}

type Conversation = {agent: string; conversation: string; pieces: Piece[]; commits: string[]};

async function importConversation(project: Project, {agent, conversation, pieces, commits}: Conversation, id?: string) {
	const {repository, store} = project;
	const attempt = id === undefined ? undefined : await reloadAttempt(store, id);
	const [fullest] = pieces.toSorted((a, b) => b.transcriptBytes - a.transcriptBytes);
	// This machine may have recorded the conversation itself.
	const isOwn = attempt !== undefined && attempt.facts.source !== 'entire';
	const text = fullest && !isOwn ? await readText(repository, fullest, 'full.jsonl', maxTranscriptBytes) : '';
	const file = statePath(repository, `import-${uniqueName()}`, 'full.jsonl');
	writeAtomically(file, text, 0o600);
	try {
		const found = transcriptOf(agent, file, repository.mainRoot);
		const identity = await found?.identify().catch(() => undefined);
		const folder = identity?.folder ?? repository.mainRoot;
		const sources = found && identity
			? [{
				...found, ...identity, agent, conversation,
			}]
			: [];
		const entriesFrom = (bookmarks: Record<string, Bookmark>) =>
			sources.length > 0 || attempt ? entriesAfter(bookmarks, sources) : entriesInSummaries(repository, pieces);
		const round = importRound(project, new Places(store, [rootIn(text, pieces, folder)]));
		return await updateConversation({...round, heldBefore: Number.POSITIVE_INFINITY}, {
			agent, conversation, folder, attempt, entriesFrom, calls: [], typed: [], noted: {source: 'entire', commits},
		});
	} finally {
		remove(path.dirname(file));
	}
}

export async function importEntire(project: Project, tips: readonly string[], tally: Tally, options: ImportOptions) {
	const {repository, store} = project;
	const all = await listPieces(repository, tips);
	const timeOf = ({metadata}: Piece) => Date.parse(textAt(metadata, 'created_at') ?? '') || 0;
	const byConversation = groupBy(all.toSorted((a, b) => timeOf(a) - timeOf(b)), ({metadata, folder}) =>
		textAt(metadata, 'session_id') ?? folder.slice(folder.indexOf(':') + 1));
	const marked = await commitsWithTrailer(repository, 'Entire-Checkpoint');
	for (const [index, [conversation, pieces]] of [...byConversation].entries()) {
		options.showProgress(`Reading entire: ${index + 1} of ${byConversation.size}`);
		const agent = agentNamed(pieces.map(({metadata}) => textAt(metadata, 'agent')).find(Boolean) ?? 'Claude Code');
		const commits = marked
			.filter(({values}) => pieces.some(({checkpoint}) => values.includes(checkpoint)))
			.map(({oid}) => oid);
		const id = findConversationId(store, nameOfConversation({agent, conversation}));
		try {
			const isRecorded = options.dryRun || id === 'forgotten' || await importConversation(project, {
				agent, conversation, pieces, commits,
			}, id) !== undefined;
			tally[id === undefined ? 'attempts' : 'known'] += Number(isRecorded);
		} catch (error) {
			tally.remarks.push(`Skipped the conversation ${conversation}: ${messageOf(error)}`);
		}
	}
}
