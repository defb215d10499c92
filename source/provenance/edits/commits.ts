// Asks a ledger who wrote the lines that commits add.
import {readObjects} from '../../git/objects/cat-file.js';
import {addedRanges, type RangesByFile} from '../../git/patch/added-ranges.js';
import {patchPages} from '../../git/patch/commit-patches.js';
import {linesOf, type FilePatch} from '../../git/patch/parse.js';
import type {Repository} from '../../git/repository.js';
import type {Edit} from '../../store/records/edits.js';
import type {FileLines} from '../../store/records/event-data.js';
import {decodeBytes} from '../../system/text/bytes.js';
import {findCarried} from '../lines/carried.js';
import type {Ledger, Owners, Question} from './ledger.js';
import type {Version} from './match-file.js';

/** A larger file has no lines, as far as owners go. */
export const maxFileBytes = 4 * 1024 * 1024;

export async function readLinesAt(repository: Repository, commit: string, path: string): Promise<string[]> {
	const [file] = await readObjects(repository, [`${commit}:${path}`], maxFileBytes);
	return file?.type === 'blob' && file.content ? decodeBytes(file.content).split('\n') : [];
}

/** The patches that can be read, by commit. A merge's has no files. */
export async function readFilePatches(repository: Repository, commits: readonly string[]) {
	const patches = new Map<string, FilePatch[]>();
	for await (const page of patchPages(repository, commits)) {
		for (const {request, answer} of page) {
			patches.set(request, answer?.patch.files ?? []);
		}
	}

	return patches;
}

export const addedLinesOf = ({hunks}: FilePatch) => hunks.flatMap(hunk => linesOf(hunk))
	.flatMap(({kind, text, newNumber}) => kind === 'added' && newNumber ? [{index: newNumber - 1, text}] : []);

/** The files of a patch that the ledger may know of, without the lines that the patch only moved or reformatted. */
export async function versionsIn<Owned extends Edit>(
	ledger: Ledger<Owned>,
	files: readonly FilePatch[],
	readLines: Question<Owned>['readLines'],
): Promise<Version[]> {
	const versions = [];
	for (const file of files) {
		const {path, previousPath} = file;
		const added = addedLinesOf(file);
		if (added.length > 0 && ledger.mayHaveWritten([path, previousPath], added.map(({text}) => text))) {
			const newLines = new Set(added.map(({index}) => index));
			for (const {hunk, index} of findCarried([file])) {
				newLines.delete(hunk.newStart - 1 + index);
			}

			versions.push({
				path, previousPath, newLines, lines: await readLines(path),
			});
		}
	}

	return versions;
}

/** A merge adds only the lines that none of its parents has, as when a conflict was resolved. */
async function versionsInMerge(added: RangesByFile | undefined, readLines: Question<Edit>['readLines']) {
	const versions: Version[] = [];
	for (const [path, ranges] of added ?? []) {
		const indexes = ranges.flatMap(([first, last]) =>
			Array.from({length: last - first + 1}, (_, step) => first - 1 + step));
		versions.push({path, newLines: new Set(indexes), lines: await readLines(path)});
	}

	return versions;
}

type CommitQuestion<Owned> = Pick<Question<Owned>, 'isPossible' | 'isDoubtful'> & {
	commit: string;
	files: readonly FilePatch[];
	isMerge?: boolean;
};

export async function ownersInCommit<Owned extends Edit>(
	repository: Repository,
	ledger: Ledger<Owned>,
	{commit, files, isMerge, ...limits}: CommitQuestion<Owned>,
): Promise<{owners: Owners<Owned>; versions: Version[]}> {
	const readLines = async (path: string) => readLinesAt(repository, commit, path);
	const addedByMerge = isMerge ? await addedRanges(repository, [commit]) : undefined;
	const versions = addedByMerge
		? await versionsInMerge(addedByMerge.get(commit), readLines)
		: await versionsIn(ledger, files, readLines);
	return {versions, owners: await ledger.findOwners({versions, readLines, ...limits})};
}

/** A line by its path and its number, from 1. */
export type TurnLine = {path: string; line: number; turn: number};

export const turnLinesOf = <Owned extends Edit>(owners: Owners<Owned>): Array<TurnLine & {edit: Owned}> =>
	[...owners].flatMap(([path, byIndex]) => [...byIndex].map(([index, edit]) => ({
		path, line: index + 1, turn: edit.turn, edit,
	})));

/** As an event holds them: ranges, each of one turn. */
export function toFileLines(lines: readonly TurnLine[]): FileLines[] {
	const files = new Map<string, Required<FileLines>>();
	for (const {path, line, turn} of lines.toSorted((a, b) => a.line - b.line)) {
		const file = files.get(path) ?? {path, ranges: [], turns: []};
		const last = file.ranges.at(-1);
		if (last?.[1] === line - 1 && file.turns?.at(-1) === turn) {
			last[1] = line;
		} else {
			file.ranges.push([line, line]);
			file.turns?.push(turn);
		}

		files.set(path, file);
	}

	return [...files.values()].toSorted((a, b) => a.path < b.path ? -1 : 1);
}
