// Says which of many edits wrote the new lines of some files, also where lines have gone to another file since.
import type {Edit} from '../../store/records/edits.js';
import {groupBy} from '../../system/lists.js';
import {isTelling} from '../evidence.js';
import {isShort} from '../lines/blocks.js';
import {lettersOf, weightOf} from '../lines/tokens.js';
import {
	FileMatch, isUnfound, isWritten, searchesFor, textsOf, type Candidate, type Search, type Version,
} from './match-file.js';

export type Question<Owned> = {
	versions: readonly Version[];
	/** The lines of another file, in the same commit or checkout. None if it is not there. */
	readLines: (path: string) => Promise<readonly string[]>;
	/** Whether the edit can be in these versions at all. */
	isPossible?: (edit: Owned) => boolean;
	/** Whether it counts only if all of it is there. */
	isDoubtful?: (edit: Owned) => boolean;
};

/** By path, and then by the index of the line. */
export type Owners<Owned> = Map<string, Map<number, Owned>>;

/** Shorter lines do not point to another file, nor do those that more edits wrote. */
const leastLetters = 8;
const maxWriters = 8;
const maxForeignEdits = 50;

const isComplete = ({side, found}: Search<unknown>) =>
	side.isChanged.every((isOwn, line) => !isOwn || found.has(line) || side.lines[line]?.trim() === '');

/** Lines that are missing from the file that they were written in, and are in this one. */
function takeMoved<Owned extends Edit>(file: FileMatch<Owned>, {search, pairs}: Candidate<Owned>): void {
	const moved = pairs.filter(pair => isWritten(search, pair) && isUnfound(search, pair));
	const texts = textsOf(file.passage, moved);
	const tellingCount = texts.filter(text => isTelling(text)).length;
	if (weightOf(texts) >= (tellingCount >= 2 ? 30 : 40) && tellingCount > 0) {
		file.take(search, moved);
	}
}

/** A file that is new, and at least half of which is another file's edits, is a copy of that or has been renamed. */
function takeCopied<Owned extends Edit>(file: FileMatch<Owned>, edits: readonly Owned[]): void {
	const {lines, newLines} = file.version;
	const isFileNew = lines.every((text, line) => newLines.has(line) || text === '');
	for (const ofOneFile of isFileNew ? groupBy(edits, ({path}) => path).values() : []) {
		const copy = new FileMatch<Owned>(file.version);
		copy.match(ofOneFile.flatMap(edit => searchesFor(edit)));
		const copied = [...copy.owners.keys()].map(line => lines[line] ?? '');
		const isCopy = weightOf(copied) >= weightOf(lines) / 2 && copied.some(text => isTelling(text));
		for (const [line, edit] of isCopy ? copy.owners : []) {
			file.owners.set(line, file.owners.get(line) ?? edit);
		}
	}
}

/** Git may call a short line unchanged that an edit wrote at the end of a new block. */
function isNew({version: {lines, newLines}, owners}: FileMatch<Edit>, line: number): boolean {
	let above = line;
	while (!newLines.has(above) && isShort(lines[above] ?? '') && owners.get(above - 1) === owners.get(line)) {
		above--;
	}

	return newLines.has(above);
}

export class Ledger<Owned extends Edit> {
	readonly #byPath: Map<string, Owned[]>;
	#byLine: Map<string, Owned[]> | undefined;

	constructor(private readonly edits: readonly Owned[]) {
		this.#byPath = groupBy(edits, ({path}) => path);
	}

	/** Whether any edit may have written these lines of this file. It spares reading the files that none has. */
	mayHaveWritten(paths: ReadonlyArray<string | undefined>, texts: readonly string[]): boolean {
		return paths.some(path => this.#byPath.has(path ?? '')) || this.#writersOf(texts).length > 0;
	}

	async findOwners(question: Question<Owned>): Promise<Owners<Owned>> {
		const {versions, readLines, isPossible = () => true, isDoubtful} = question;
		const searches = new Map<Owned, Array<Search<Owned>>>();
		const editsOf = (path: string | undefined) =>
			this.#byPath.get(path ?? '')?.filter(edit => isPossible(edit)) ?? [];
		const searchIn = (version: Version) => {
			const file = new FileMatch<Owned>(version);
			const edits = [...editsOf(version.path), ...editsOf(version.previousPath)];
			for (const edit of edits) {
				searches.set(edit, searchesFor(edit));
			}

			file.match(edits.flatMap(edit => searches.get(edit) ?? []));
			return file;
		};

		const files = versions.map(version => searchIn(version));
		for (const file of files) {
			const {path, lines, newLines} = file.version;
			const unowned = [...newLines].filter(line => !file.owners.has(line)).map(line => lines[line] ?? '');
			const foreign = this.#writersOf(unowned)
				.filter(edit => edit.path !== path && isPossible(edit))
				.slice(-maxForeignEdits);
			for (const edit of foreign) {
				if (!searches.has(edit)) {
					searchIn({path: edit.path, lines: await readLines(edit.path), newLines: new Set()});
				}
			}

			for (const candidate of file.candidatesFor(foreign.flatMap(edit => searches.get(edit) ?? []))) {
				takeMoved(file, candidate);
			}

			takeCopied(file, [...new Set(foreign.map(edit => edit.path))].flatMap(other => editsOf(other)));
		}

		const counts = (edit: Owned) => !isDoubtful?.(edit) || searches.get(edit)?.every(search => isComplete(search));
		return new Map(files.map(file =>
			[file.version.path, new Map([...file.owners].filter(([at, edit]) => isNew(file, at) && counts(edit)))]));
	}

	#writersOf(texts: readonly string[]): Owned[] {
		if (texts.length === 0) {
			return [];
		}

		this.#byLine ??= this.#indexLines();
		const writers = texts.map(text => this.#byLine?.get(lettersOf(text)) ?? []);
		return [...new Set(writers.filter(({length}) => length <= maxWriters).flat())];
	}

	#indexLines(): Map<string, Owned[]> {
		const byLine = new Map<string, Owned[]>();
		for (const edit of this.edits) {
			const added = edit.hunks.flatMap(({rows}) => rows.filter(row => row.startsWith('+')));
			for (const letters of new Set(added.map(row => lettersOf(row)))) {
				const writers = byLine.get(letters) ?? [];
				if (letters.length >= leastLetters && writers.length <= maxWriters) {
					byLine.set(letters, [...writers, edit]);
				}
			}
		}

		return byLine;
	}
}
