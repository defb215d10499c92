// Reads what is new in a conversation's transcripts, turn by turn.
import type {Bookmark, Entry, Usage} from '../../agents/adapter.js';
import {newBookmark} from '../../agents/transcripts/found.js';
import {mergeOpened} from '../../agents/transcripts/merge.js';
import type {Conversation} from '../../store/records/event-data.js';
import type {InPlace} from '../../store/records/facts.js';
import {addUsage} from '../../store/records/fold-conversation.js';
import {Digest} from '../conversation/digest.js';
import {Timeline} from '../conversation/timeline.js';
import type {Source} from './discover.js';
import type {Places} from './places.js';

export type Reading = {
	timeline: Timeline;
	/** By turn, what is new in it. */
	digests: Map<number, Digest>;
	bookmarks: Record<string, Bookmark>;
	counted: InPlace['counted'];
};

const maxCounted = 20;
const maxListed = 500;

const countsOfUsage = ['inputTokens', 'cachedTokens', 'outputTokens', 'costUsd'] as const;

function growthOf(usage: Usage, before: Usage | undefined): Usage {
	const known = countsOfUsage.filter(name => usage[name] !== undefined);
	return Object.fromEntries(known.map(name => [name, Math.max((usage[name] ?? 0) - (before?.[name] ?? 0), 0)]));
}

function resumeTimeline({folder, turnTimes, lastTime, isMidTurn}: InPlace): Timeline {
	const earlier = turnTimes.map(start => ({start, end: isMidTurn ? undefined : lastTime, commands: []}));
	return Object.assign(new Timeline(folder, earlier), {time: lastTime});
}

export function entriesAfter(bookmarks: Record<string, Bookmark>, sources: readonly Source[]): AsyncIterable<Entry> {
	return mergeOpened(sources.map(({key, conversation, isSubagent, read}) => {
		bookmarks[key] ??= newBookmark();
		return {conversation: isSubagent ? undefined : conversation, lines: read(bookmarks[key])};
	}), 0);
}

export async function readTurns(
	places: Places,
	state: InPlace,
	entriesFrom: (bookmarks: Record<string, Bookmark>) => AsyncIterable<Entry>,
): Promise<Reading> {
	const bookmarks = structuredClone(state.bookmarks);
	const timeline = resumeTimeline(state);
	const digests = new Map<number, Digest>();
	const countedBefore = new Map(state.counted);
	const counted = new Map(state.counted);
	let isInWorkspace = places.isInWorkspace(timeline.folder);
	let root = places.locate(timeline.folder)?.root ?? state.root;
	for await (const entry of entriesFrom(bookmarks)) {
		// A conversation that is resumed in a workspace belongs to that attempt for as long as it is there.
		if (entry.kind === 'folder') {
			isInWorkspace = places.isInWorkspace(entry.path);
			root = places.locate(entry.path)?.root ?? root;
		} else if (isInWorkspace) {
			continue;
		}

		timeline.add(entry);
		const digest = digests.get(timeline.turn) ?? new Digest({root, directory: timeline.folder});
		digests.set(timeline.turn, Object.assign(digest, {place: {root, directory: timeline.folder}}));
		if (entry.kind === 'usage') {
			counted.set(entry.key, entry.usage);
			digest.add({...entry, usage: growthOf(entry.usage, countedBefore.get(entry.key))});
		} else {
			digest.add(entry);
		}
	}

	return {
		timeline, digests, bookmarks, counted: [...counted].slice(-maxCounted),
	};
}

const joined = (a: readonly string[], b: readonly string[]) => [...new Set([...a, ...b])].slice(0, maxListed);

/** A turn, with what has happened in it since it was last read. */
export function continueTurn(before: Conversation | undefined, more: Conversation): Conversation {
	return before
		? {
			...before,
			model: more.model ?? before.model,
			prompts: [...before.prompts, ...more.prompts],
			answer: more.answer ?? before.answer,
			usage: more.usage ? addUsage(before.usage, more.usage) : before.usage,
			toolCalls: before.toolCalls + more.toolCalls,
			filesRead: joined(before.filesRead, more.filesRead),
			filesWritten: joined(before.filesWritten, more.filesWritten),
			commands: joined(before.commands, more.commands),
		}
		: more;
}
