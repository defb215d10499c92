// Finds out whether somebody else's stash entry has got into an attempt's code. `git stash apply` leaves no trace, and
// the command may have edited the files since, so the lines are compared.
import {pathsTouched, readPatches} from '../../git/commands/diff.js';
import {
	listStash, partsOfStash, readStashPatches, type StashEntry,
} from '../../git/commands/stash.js';
import {readCommits} from '../../git/objects/cat-file.js';
import type {Commit} from '../../git/objects/formats.js';
import {createLineClassifier} from '../../git/patch/lines.js';
import {splitByCommit} from '../../git/patch/parse.js';
import type {Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import type {Facts} from '../../store/records/facts.js';
import {listRescued, rescue} from '../../store/refs/rescued.js';
import {firstLine} from '../../system/text/printable.js';
import {wasMadeDetached} from '../shared-state/stash-maker.js';

const maxPatchBytes = 32 * 1024 * 1024;
/** With more paths than this, a command line may be too long. */
const maxPathspecs = 500;
/** A shorter line, such as `else {`, may well be written twice by chance. */
const minTellingLength = 12;

type Range = {base: string; head: string};

/** The lines that a patch adds to a file and removes from it, without indents and empty lines. */
type FileLines = {added: Set<string>; removed: Set<string>};

/** By the line that starts each file's patch, which has its name. */
type ChangedLines = Map<string, FileLines>;

function changedLines(patch: readonly string[]): ChangedLines {
	const files: ChangedLines = new Map();
	const classify = createLineClassifier();
	let file: FileLines | undefined;
	for (const line of patch) {
		const kind = classify(line);
		if (kind === 'fileStart') {
			file = files.get(line) ?? {added: new Set(), removed: new Set()};
			files.set(line, file);
		} else if ((kind === 'added' || kind === 'removed') && line.slice(1).trim() !== '') {
			file?.[kind].add(line.slice(1).trim());
		}
	}

	return files;
}

async function linesOfCode(repository: Repository, {base, head}: Range): Promise<ChangedLines> {
	const {text} = await readPatches(repository, base, head, maxPatchBytes);
	return changedLines(text.split('\n'));
}

function hasMostOf(lines: ReadonlySet<string>, wanted: ReadonlySet<string>): boolean {
	return [...wanted].filter(line => lines.has(line)).length > wanted.size / 2;
}

const tellingLines = (lines: Iterable<string>) => new Set([...lines].filter(line => line.length >= minTellingLength));

/** Whether the code has most of what the entry adds to some file. Less is enough if the entry has left the stash. */
function holdsEntry(code: ChangedLines, entry: ReadonlyArray<[string, FileLines]>, isGone: boolean): boolean {
	const addedAnywhere = new Set(isGone ? [...code.values()].flatMap(({added}) => [...added]) : []);
	return entry.some(([file, stashed]) => {
		const {added, removed} = code.get(file) ?? {added: new Set<string>(), removed: new Set<string>()};
		if (hasMostOf(added, stashed.added)) {
			return true;
		}

		if (stashed.added.size === 0) {
			return isGone && hasMostOf(removed, stashed.removed);
		}

		const telling = tellingLines(stashed.added);
		return isGone && ([...telling].some(line => added.has(line)) || hasMostOf(addedAnywhere, telling));
	});
}

/** What an entry changes in each file, as stashed and as staged. No paths means all files. */
async function linesOfEntries(repository: Repository, entries: readonly Commit[], paths: readonly string[]) {
	const parts = entries.flatMap(entry => partsOfStash(entry));
	const patches = parts.length > 0 ? await readStashPatches(repository, parts, paths) : '';
	const commits = new Set(parts.map(({commit}) => commit));
	const sections = splitByCommit(patches.split('\n'), line => commits.has(line));
	const byCommit = new Map(sections.map(({commitLine, lines}) => [commitLine, changedLines(lines)]));
	return entries.map(entry => ({
		entry,
		files: partsOfStash(entry).flatMap(({commit}) => [...byCommit.get(commit) ?? []]),
	}));
}

/**
The user's entries: those that a run saw, and those in the stash now, which a rewind or `git ait open` may have let in.
Of the latter, one that was made on a detached HEAD is most likely an attempt's.
*/
function commitsToLookFor({facts}: Attempt, rescued: readonly string[], stash: readonly StashEntry[]): string[] {
	const own = new Set(facts.sharedChanges?.filter(({action}) => action === 'added').map(({commit}) => commit));
	const present = stash.filter(entry => !wasMadeDetached(entry) && !own.has(entry.commit));
	return [...new Set([...rescued, ...present.map(({commit}) => commit)])];
}

async function findHeld(repository: Repository, range: Range, commits: string[], isGone: (entry: Commit) => boolean) {
	const [entries, code, touched] = await Promise.all([
		readCommits(repository, commits),
		linesOfCode(repository, range),
		pathsTouched(repository, range.base, range.head),
	]);
	// Old entries can be many and large, so only the files that the code changes are read of those still there.
	const paths = touched.size <= maxPathspecs ? [...touched] : [];
	const candidates = await Promise.all([
		linesOfEntries(repository, entries.filter(entry => isGone(entry)), []),
		linesOfEntries(repository, entries.filter(entry => !isGone(entry)), paths),
	]);
	return candidates.flat().filter(({entry, files}) => holdsEntry(code, files, isGone(entry)));
}

/** The user's stash entries whose lines are in the range. Each gets a ref, so that it is still known once dropped. */
export async function findStashed(repository: Repository, attempt: Attempt, range: Range): Promise<Facts['stashed']> {
	if (range.head === range.base || attempt.unwrapped) {
		return undefined;
	}

	const [rescued, stash] = await Promise.all([listRescued(repository, 'stash', attempt.id), listStash(repository)]);
	const isGone = ({oid}: Commit) => stash.every(({commit}) => commit !== oid);
	const commits = commitsToLookFor(attempt, rescued, stash);
	const held = commits.length > 0 ? await findHeld(repository, range, commits, isGone) : [];
	if (held.length === 0) {
		return undefined;
	}

	// The user may have stashed the attempt's own lines, after `apply --no-commit`. Then the code had them first.
	const earlier = attempt.events.findLast(event => event.type === 'captured')?.data;
	const earlierCode = earlier ? await linesOfCode(repository, earlier) : changedLines([]);
	const wasFound = ({oid}: Commit) => attempt.facts.stashed?.some(({commit}) => commit === oid) ?? false;
	const taken = held.filter(({entry, files}) => wasFound(entry) || !holdsEntry(earlierCode, files, false));
	await rescue(repository, 'stash', attempt.id, taken.map(({entry}) => entry.oid));
	return taken.length > 0
		? taken.map(({entry}) => ({commit: entry.oid, message: firstLine(entry.message), isGone: isGone(entry)}))
		: undefined;
}
