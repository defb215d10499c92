// Everything that can be recalled, in one shape: attempts, notes, commits, and the sections of instruction files.
import {describeCommits, type LoggedCommit} from '../git/commands/commit-log.js';
import {recentCommits} from '../git/commands/history.js';
import {configuredIdentity} from '../git/commands/identity.js';
import type {Repository} from '../git/repository.js';
import {
	checksVerdict, firstEventTime, hasChanges, type Attempt,
} from '../store/attempt.js';
import {versionKey} from '../store/cache/record-table.js';
import {loadAttempts} from '../store/lookup.js';
import type {Tips} from '../store/records/record.js';
import {notesRef} from '../store/refs/names.js';
import type {Store} from '../store/store.js';
import {firstLine} from '../system/text/printable.js';
import {sha1} from '../system/hash.js';
import {
	sectionsOf, readInstructionFiles, type InstructionFile, type Section,
} from './instruction-files.js';
import {readNotesInMemory, type Note} from './notes.js';

export type MemorySource = {
	/** Names one version of the source, so a changed source has a new key. */
	key: string;
	kind: 'attempt' | 'note' | 'commit' | 'file';
	/** An attempt's or note's id, a commit, or `FILE:LINE`. */
	id: string;
	title: string;
	text: string;
	files: string[];
	author: string | undefined;
	/** Absent for what does not age. */
	time: number | undefined;
	/** How much it is worth beside an equally good match. */
	weight: number;
	/** None of its text was fetched from other people. */
	isOwn: boolean;
	attempt?: Attempt;
};

/** All the sources of a repository, as keys. A source is read only when it is asked for. */
export type Corpus = {
	/** The most valuable first. */
	keys: string[];
	load: (keys: readonly string[]) => Promise<MemorySource[]>;
	instructions: InstructionFile[];
};

const maxCommits = 2000;
const maxFiles = 100;

/** How many characters of each kind of text are indexed. */
const maxLengths = {
	title: 200,
	prompts: 4000,
	attemptText: 12_000,
	commitBody: 4000,
};

/** Notes, work that landed, and failures that say why teach the most. */
const weights = {
	note: 1.4,
	appliedAttempt: 1.2,
	explainedFailure: 1.15,
	otherAttempt: 1,
	instructions: 1,
	emptyAttempt: 0.7,
	commit: 0.7,
};

/** A key is the letter of its kind, then a record's `versionKey`, a commit's id, or a hash of a section's text. */
const keyPrefixes = {
	attempt: 'a',
	note: 'n',
	commit: 'c',
	file: 'f',
};

const sectionHashLength = 16;

const noteKey = (id: string, tips: Tips) => keyPrefixes.note + versionKey(id, tips);
const commitKey = (oid: string) => keyPrefixes.commit + oid;

function sectionKey(text: string): string {
	return keyPrefixes.file + sha1(text).slice(0, sectionHashLength);
}

/** The ids in the keys of one kind. In a `versionKey`, the id ends at a space. */
function idsIn(keys: readonly string[], kind: 'attempt' | 'note' | 'commit'): string[] {
	const prefix = keyPrefixes[kind];
	return keys.filter(key => key.startsWith(prefix)).map(key => key.slice(prefix.length).replace(/ .*/u, ''));
}

function weightOf(attempt: Attempt): number {
	if (attempt.status === 'applied') {
		return weights.appliedAttempt;
	}

	if (attempt.discarded?.reason !== undefined || checksVerdict(attempt) === 'failed') {
		return weights.explainedFailure;
	}

	return hasChanges(attempt) || attempt.answer ? weights.otherAttempt : weights.emptyAttempt;
}

/**
Whether all of an attempt's text was written by this user. A colleague's event in one's own attempt may add text of
theirs, unless it only says where the work landed.
*/
export function isOwnText({facts, events, author}: Attempt): boolean {
	return facts.isOwn === true
		&& events.every(event => event.author === author || event.type === 'linked' || event.type === 'applied');
}

function searchableText({prompts, answer, discarded, checks, review, comment}: Attempt): string {
	const failedChecks = checks.filter(({passed}) => !passed).map(({command}) => command);
	const texts = [
		discarded?.reason,
		prompts.join('\n').slice(0, maxLengths.prompts),
		answer,
		...failedChecks,
		...review?.findings ?? [],
		comment,
	];
	return texts.filter(Boolean).join('\n').slice(0, maxLengths.attemptText);
}

const fromAttempt = (attempt: Attempt): MemorySource => ({
	key: keyPrefixes.attempt + versionKey(attempt.id, attempt.tips),
	kind: 'attempt',
	id: attempt.id,
	title: attempt.intent.title,
	text: searchableText(attempt),
	files: attempt.files.slice(0, maxFiles).map(file => file.path),
	author: attempt.author,
	time: Date.parse(attempt.endedAt ?? firstEventTime(attempt)),
	weight: weightOf(attempt),
	isOwn: isOwnText(attempt),
	attempt,
});

const markdownTitle = (text: string) => firstLine(text).replace(/^#+ /u, '').slice(0, maxLengths.title);

function fromNote({id, text, files, author, isOwn}: Note, {sides}: Store): MemorySource {
	const tips = sides.memory.get(id);
	if (!tips) {
		throw new Error(`Note ${id} was read, but the store has no refs for it.`);
	}

	return {
		key: noteKey(id, tips),
		kind: 'note',
		id,
		title: markdownTitle(text),
		text,
		files,
		author,
		time: undefined,
		weight: weights.note,
		isOwn,
	};
}

function fromCommit({oid, message, files, author, email, time}: LoggedCommit, repository: Repository): MemorySource {
	const [, ...bodyLines] = message.trim().split('\n');
	return {
		key: commitKey(oid),
		kind: 'commit',
		id: oid,
		title: firstLine(message).slice(0, maxLengths.title),
		text: bodyLines.join('\n').trim().slice(0, maxLengths.commitBody),
		files: files.slice(0, maxFiles),
		author,
		time,
		weight: weights.commit,
		isOwn: email === configuredIdentity(repository, 'author')?.email,
	};
}

const fromSection = (file: string, {line, text}: Section): MemorySource => ({
	key: sectionKey(text),
	kind: 'file',
	id: `${file}:${line}`,
	title: markdownTitle(text),
	text,
	files: [],
	author: undefined,
	time: undefined,
	weight: weights.instructions,
	isOwn: true,
});

/** A text that stands in several files, as when one is a link to another, counts once, for the first of them. */
function sectionsByKey(files: readonly InstructionFile[]): Map<string, MemorySource> {
	const sources = files.flatMap(({file, text}) => sectionsOf(text).map(section => fromSection(file, section)));
	return new Map(sources.toReversed().map(source => [source.key, source]));
}

/** The sources that are kept in git: notes, attempts and commits. */
async function loadFromGit(store: Store, keys: readonly string[]): Promise<MemorySource[]> {
	const {repository} = store;
	const [{attempts}, notes, commits] = await Promise.all([
		loadAttempts(store, idsIn(keys, 'attempt')),
		readNotesInMemory(store, idsIn(keys, 'note')),
		describeCommits(repository, idsIn(keys, 'commit'), notesRef),
	]);
	// A commit whose git note names an attempt is left out, since the attempt says more.
	const commitsWithoutAttempt = commits.filter(({note}) => !note.includes('ait: '));
	return [
		...notes.map(note => fromNote(note, store)),
		...attempts.map(attempt => fromAttempt(attempt)),
		...commitsWithoutAttempt.map(commit => fromCommit(commit, repository)),
	];
}

export async function openCorpus(store: Store): Promise<Corpus> {
	const {repository, records, sides} = store;
	const instructions = readInstructionFiles(repository);
	const sections = sectionsByKey(instructions);
	const commits = await recentCommits(repository, maxCommits);
	return {
		instructions,
		keys: [
			...sections.keys(),
			...[...sides.memory].map(([id, tips]) => noteKey(id, tips)),
			...records.versionKeys().map(version => keyPrefixes.attempt + version),
			...commits.map(oid => commitKey(oid)),
		],
		async load(keys) {
			const fromGit = await loadFromGit(store, keys);
			return [...keys.flatMap(key => sections.get(key) ?? []), ...fromGit];
		},
	};
}
