// Git finds the commit behind each line. The records, or else git-ai's notes, say who wrote that line of it.
import path from 'node:path';
import {blameLines, type BlamedLine} from '../git/commands/blame.js';
import {notACommit, requireCommit} from '../git/commands/revision-range.js';
import {shallowCommits} from '../git/patch/added-ranges.js';
import type {Repository} from '../git/repository.js';
import {GitError} from '../git/run.js';
import type {Attempt} from '../store/attempt.js';
import type {Unreadable} from '../store/records/record.js';
import type {Turn} from '../store/records/turns.js';
import type {Store} from '../store/store.js';
import {Failure, usageFailure} from '../system/failure.js';
import {isWithin} from '../system/files/paths.js';
import {inspect, realPath} from '../system/files/read.js';
import {oneLine} from '../system/text/printable.js';
import {count} from '../system/text/wording.js';
import {readGitAiNotes, sessionAt, type GitAiSession} from './git-ai.js';
import {isShort} from './lines/blocks.js';
import {settleShortLines} from './short-lines.js';
import {readLinesOnDisk, traceUncommitted} from './uncommitted.js';
import {trailOf, writersOf} from './writers.js';

/** With neither an attempt nor a session, no agent is known to have written the line. */
export type TracedLine = BlamedLine & {
	attempt: Attempt | undefined;
	turn: Turn | undefined;
	session: GitAiSession | undefined;
};

export type Blame = {
	/** From the top of the repository. */
	path: string;
	lines: TracedLine[];
	unreadable: Unreadable[];
	/** Commits whose git-ai note could not be read. */
	skippedNotes: string[];
	/** Some lines are older than a shallow clone's history. */
	isCutOff: boolean;
};

export type FileRequest = {
	/** As a person would name it: absolute, or from the current folder. */
	file: string;
	/** Any name of a commit. Without one, the file is read from the checkout. */
	revision?: string;
	ranges?: readonly string[];
};

export const absolutePath = ({root, prefix}: Repository, file: string) => path.resolve(root, prefix, file);

/** The way to the repository may lead through a symbolic link. The file may itself be one, and is not followed. */
function withRealFolder(file: string): string {
	const folder = path.dirname(file);
	return path.join(realPath(folder) ?? folder, path.basename(file));
}

function pathFromTop(repository: Repository, file: string): string {
	const named = absolutePath(repository, file);
	const target = isWithin(named, repository.root) ? named : withRealFolder(named);
	if (!isWithin(target, repository.root)) {
		throw new Failure(`"${oneLine(file)}" is outside this repository.`);
	}

	return path.relative(repository.root, target) || '.';
}

function explainMissingFile(repository: Repository, {file, revision}: FileRequest): Failure {
	const name = `"${oneLine(file)}"`;
	const found = inspect(absolutePath(repository, file));
	if (found?.isDirectory()) {
		return new Failure(`${name} is a folder; name a file in it.`);
	}

	if (revision !== undefined) {
		return new Failure(`There is no file ${name} in ${oneLine(revision)}.`);
	}

	if (found) {
		return new Failure(`${name} is not tracked by git, so it has no history.`);
	}

	return new Failure(`There is no file ${name}. For one that was deleted, also name a commit that has it.`);
}

function explainFailure(repository: Repository, request: FileRequest, error: GitError): Failure {
	const {file, ranges = []} = request;
	const length = /has only (\d+) lines?$/mu.exec(error.stderr)?.[1];
	if (length !== undefined) {
		return new Failure(`"${oneLine(file)}" has only ${count(Number(length), 'line')}.`);
	}

	if (ranges.length > 0 && /^usage: |-L invalid/mu.test(error.stderr)) {
		const forms = 'START,END, START,+COUNT or :FUNCTION';
		return usageFailure(`-L takes ${forms}, with lines counted from 1, not "${oneLine(ranges.join(' '))}".`);
	}

	if (error.stderr.includes('no such ref: HEAD')) {
		return notACommit('HEAD');
	}

	const isFileMissing = /no such path|Cannot lstat|unsupported file type/u.test(error.stderr);
	return isFileMissing ? explainMissingFile(repository, request) : error;
}

/** A file that git does not track yet has lines too. They are asked for as a plain `START,END`, or all. */
function untrackedLines(repository: Repository, file: string, ranges: readonly string[] = []): BlamedLine[] {
	const texts = readLinesOnDisk(repository, file);
	const bounds = ranges.map(range => /^(\d+),(\d+)$/u.exec(range)?.slice(1).map(Number) ?? []);
	const isWanted = (line: number) =>
		ranges.length === 0 || bounds.some(([first = 0, last = 0]) => line >= first && line <= last);
	return (texts.at(-1) === '' ? texts.slice(0, -1) : texts)
		.map((text, index) => ({
			line: index + 1, text, commit: undefined, origin: {path: file, line: index + 1},
		}))
		.filter(({line}) => isWanted(line));
}

async function traceLines(store: Store, file: string, blamed: readonly BlamedLine[], isWhole = true): Promise<Blame> {
	const {repository} = store;
	const commits = [...new Set(blamed.flatMap(({commit}) => commit?.oid ?? []))];
	const uncommitted = await traceUncommitted(store, file, blamed.flatMap(({commit, line}) => commit ? [] : [line]));
	const [{writers, sources, unreadable}, {notes, skipped}] = await Promise.all([
		writersOf(store, [...blamed.flatMap(line => trailOf(line.line, line)), ...uncommitted.trails]),
		readGitAiNotes(repository, commits),
	]);
	const traced = blamed.map(({line, text}) => uncommitted.writers.has(line)
		? {text, writer: uncommitted.writers.get(line), source: undefined}
		: {text, writer: writers.get(line), source: sources.get(line)});
	const settled = isWhole ? await settleShortLines(repository, traced) : traced.map(({writer}) => writer);
	const lines = blamed.map((line, index): TracedLine => {
		const {commit, origin} = line;
		const {attempt, turn} = settled[index] ?? {};
		const note = commit && !attempt ? notes.get(commit.oid) : undefined;
		const session = note ? sessionAt(note, origin.path, origin.line) : undefined;
		return Object.assign(line, {attempt, turn, session});
	});
	const shallow = shallowCommits(repository);
	return {
		path: file, lines, unreadable, skippedNotes: skipped, isCutOff: commits.some(commit => shallow.has(commit)),
	};
}

/** Nothing, unless an agent wrote some of the file. */
async function blameUntracked(store: Store, file: string, ranges?: readonly string[]): Promise<Blame | undefined> {
	const whole = await traceLines(store, file, untrackedLines(store.repository, file));
	const wanted = new Set(untrackedLines(store.repository, file, ranges).map(({line}) => line));
	const lines = whole.lines.filter(({line}) => wanted.has(line));
	return lines.length > 0 && whole.lines.some(({attempt}) => attempt) ? {...whole, lines} : undefined;
}

/** Each line of a file, with the attempt and the turn that wrote it. */
export async function blameFile(store: Store, request: FileRequest): Promise<Blame> {
	const {repository} = store;
	const {ranges} = request;
	const file = pathFromTop(repository, request.file);
	const revision = request.revision === undefined ? undefined : await requireCommit(repository, request.revision);
	let blamed: BlamedLine[];
	try {
		blamed = await blameLines(repository, {path: file, revision, ranges});
	} catch (error) {
		if (!(error instanceof GitError)) {
			throw error;
		}

		const isUntracked = revision === undefined && /no such (?:path|ref)/u.test(error.stderr);
		const untracked = isUntracked ? await blameUntracked(store, file, ranges) : undefined;
		if (!untracked) {
			throw explainFailure(repository, request, error);
		}

		return untracked;
	}

	if (!ranges?.length || store.records.size === 0 || !blamed.some(({text}) => isShort(text))) {
		return traceLines(store, file, blamed, !ranges?.length);
	}

	// A short line is judged with the block around it.
	const whole = await traceLines(store, file, await blameLines(repository, {path: file, revision}));
	const wanted = new Set(blamed.map(({line}) => line));
	return {...whole, lines: whole.lines.filter(({line}) => wanted.has(line))};
}
