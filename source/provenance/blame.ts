// Git finds the commit behind each line. The records, or else git-ai's notes, say who wrote that line of it.
import path from 'node:path';
import {blameLines, type BlamedLine, type BlameRequest} from '../git/commands/blame.js';
import {notACommit, requireCommit} from '../git/commands/revision-range.js';
import {shallowCommits} from '../git/patch/added-ranges.js';
import type {Repository} from '../git/repository.js';
import {GitError} from '../git/run.js';
import type {Attempt} from '../store/attempt.js';
import type {Unreadable} from '../store/records/record.js';
import type {Store} from '../store/store.js';
import {Failure, usageFailure} from '../system/failure.js';
import {isWithin} from '../system/files/paths.js';
import {inspect, realPath} from '../system/files/read.js';
import {oneLine} from '../system/text/printable.js';
import {count} from '../system/text/wording.js';
import {ownersAtCutOff} from './claims.js';
import {readGitAiNotes, sessionAt, type GitAiSession} from './git-ai.js';
import {lineOwners, ownerOfLine} from './line-owners.js';

/** With neither an attempt nor a session, no agent is known to have written the line. */
export type TracedLine = BlamedLine & {attempt: Attempt | undefined; session: GitAiSession | undefined};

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

async function readLines(repository: Repository, request: FileRequest, resolved: BlameRequest): Promise<BlamedLine[]> {
	try {
		return await blameLines(repository, resolved);
	} catch (error) {
		throw error instanceof GitError ? explainFailure(repository, request, error) : error;
	}
}

/** Each line of a file, with the attempt that wrote it. */
export async function blameFile(store: Store, request: FileRequest): Promise<Blame> {
	const {repository} = store;
	const file = pathFromTop(repository, request.file);
	const revision = request.revision === undefined ? undefined : await requireCommit(repository, request.revision);
	const blamed = await readLines(repository, request, {path: file, revision, ranges: request.ranges});
	const commits = [...new Set(blamed.flatMap(({commit}) => commit?.oid ?? []))];
	const [{owners, unreadable}, {notes, skipped}] = await Promise.all([
		lineOwners(store, commits),
		readGitAiNotes(repository, commits),
	]);
	const shallow = shallowCommits(repository);
	const cutOff = commits.filter(commit => shallow.has(commit));
	for (const commit of cutOff) {
		owners.set(commit, ownersAtCutOff(owners.get(commit) ?? []));
	}

	const lines = blamed.map((line): TracedLine => {
		const {commit, origin} = line;
		const attempt = commit ? ownerOfLine(owners.get(commit.oid), origin.path, origin.line) : undefined;
		const note = commit && !attempt ? notes.get(commit.oid) : undefined;
		const session = note ? sessionAt(note, origin.path, origin.line) : undefined;
		return Object.assign(line, {attempt, session});
	});
	return {
		path: file, lines, unreadable, skippedNotes: skipped, isCutOff: cutOff.length > 0,
	};
}
