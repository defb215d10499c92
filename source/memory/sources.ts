// Everything that can be recalled, in one shape. A key names one version of a source, so a changed source has a new key.
import {createHash} from 'node:crypto';
import {recentCommits, describeCommits, type LoggedCommit} from '../git/commands/commit-log.js';
import {configuredIdentity} from '../git/commands/identity.js';
import type {Repository} from '../git/repository.js';
import {checksVerdict, hasChanges, type Attempt} from '../store/attempt.js';
import {versionKey} from '../store/cache/record-table.js';
import {loadAttempts} from '../store/lookup.js';
import {notesRef} from '../store/refs/names.js';
import type {Store} from '../store/store.js';
import {firstLine} from '../system/text/printable.js';
import {sectionsOf, readInstructionFiles, type InstructionFile} from './instruction-files.js';
import {readNotesInMemory, type Note} from './notes.js';

export type MemorySource = {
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

export type Corpus = {
	/** The most valuable first. */
	keys: string[];
	load: (keys: readonly string[]) => Promise<MemorySource[]>;
	instructions: InstructionFile[];
};

const maxCommits = 2000;

/** Work that landed, and failures that say why, teach the most. */
function weightOf(attempt: Attempt): number {
	if (attempt.status === 'applied') {
		return 1.2;
	}

	const hasLesson = attempt.discarded?.reason !== undefined || checksVerdict(attempt) === 'failed';
	return hasLesson ? 1.15 : (hasChanges(attempt) || attempt.answer ? 1 : 0.7);
}

/** A colleague's event in an attempt of one's own makes its text theirs too, unless it only says where the work landed. */
export const isOwnText = ({facts, events, author}: Attempt) => facts.isOwn === true && events.every(event => event.author === author || event.type === 'linked' || event.type === 'applied');

function fromAttempt(attempt: Attempt): MemorySource {
	const {id, tips, intent, prompts, answer, discarded, checks, review, comment} = attempt;
	const failed = checks.filter(({passed}) => !passed).map(({command}) => command);
	return {
		key: `a${versionKey(id, tips)}`,
		kind: 'attempt',
		id,
		title: intent.title,
		text: [discarded?.reason, prompts.join('\n').slice(0, 4000), answer, ...failed, ...review?.findings ?? [], comment].filter(Boolean).join('\n').slice(0, 12_000),
		files: attempt.files.slice(0, 100).map(file => file.path),
		author: attempt.author,
		time: Date.parse(attempt.endedAt ?? attempt.events[0]!.time),
		weight: weightOf(attempt),
		isOwn: isOwnText(attempt),
		attempt,
	};
}

const fromNote = ({id, text, files, author, isOwn}: Note, {sides}: Store): MemorySource => ({
	key: `n${versionKey(id, sides.memory.get(id)!)}`, kind: 'note', id, title: firstLine(text).replace(/^#+ /u, '').slice(0, 200), text, files, author, time: undefined, weight: 1.4, isOwn,
});

const fromCommit = ({oid, message, files, author, email, time}: LoggedCommit, repository: Repository): MemorySource => ({
	key: `c${oid}`,
	kind: 'commit',
	id: oid,
	title: firstLine(message).slice(0, 200),
	text: message.trim().split('\n').slice(1).join('\n').trim().slice(0, 4000),
	files: files.slice(0, 100),
	author,
	time,
	weight: 0.7,
	isOwn: email === configuredIdentity(repository, 'author')?.email,
});

/** A text that stands in several files, as when one is a link to another, counts once. */
function fromFiles(files: readonly InstructionFile[]): Map<string, MemorySource> {
	const sections = files.flatMap(({file, text}) => sectionsOf(text).map(section => ({...section, file})));
	return new Map(sections.toReversed().map(({file, line, text}) => {
		const key = `f${createHash('sha1').update(text).digest('hex').slice(0, 16)}`;
		return [key, {
			key, kind: 'file', id: `${file}:${line}`, title: firstLine(text).replace(/^#+ /u, '').slice(0, 200), text, files: [], author: undefined, time: undefined, weight: 1, isOwn: true,
		}];
	}));
}

export async function openCorpus(store: Store): Promise<Corpus> {
	const {repository, records, sides} = store;
	const instructions = readInstructionFiles(repository);
	const sections = fromFiles(instructions);
	const commits = await recentCommits(repository, maxCommits);
	return {
		instructions,
		keys: [
			...sections.keys(),
			...[...sides.memory].map(([id, tips]) => `n${versionKey(id, tips)}`),
			...records.versions().map(version => `a${version}`),
			...commits.map(oid => `c${oid}`),
		],
		async load(keys) {
			const idsOf = (letter: string) => keys.filter(key => key.startsWith(letter)).map(key => key.slice(1).split(' ', 1)[0]!);
			const [{attempts}, notes, logged] = await Promise.all([loadAttempts(store, idsOf('a')), readNotesInMemory(store, idsOf('n')), describeCommits(repository, idsOf('c'), notesRef)]);
			return [
				...keys.flatMap(key => sections.get(key) ?? []),
				...notes.map(note => fromNote(note, store)),
				...attempts.map(attempt => fromAttempt(attempt)),
				// The attempt behind a commit says more.
				...logged.filter(({note}) => !note.includes('ait: ')).map(commit => fromCommit(commit, repository)),
			];
		},
	};
}
