// Who wrote the lines of a file that are in no commit yet.
import path from 'node:path';
import {readUncommitted} from '../git/commands/diff.js';
import {resolveCommit} from '../git/commands/revision-range.js';
import type {FilePatch} from '../git/patch/parse.js';
import type {Checkout} from '../git/repository.js';
import {turnsOf} from '../store/records/turns.js';
import type {Store} from '../store/store.js';
import {inspect, readBytes} from '../system/files/read.js';
import {decodeBytes} from '../system/text/bytes.js';
import {placesIn} from './earlier-places.js';
import {maxFileBytes, versionsIn} from './edits/commits.js';
import {
	isPersons, LedgerReader, listKnownWork, mayBeIn,
} from './edits/known-work.js';
import {diffLines} from './lines/hunks.js';
import {trailsAt, type Trail, type Writer} from './writers.js';

/** None, for a file that is missing, binary or very large. */
export function readLinesOnDisk({root}: Pick<Checkout, 'root'>, file: string): string[] {
	const location = path.join(root, file);
	const found = inspect(location);
	const bytes = found?.isFile() && found.size <= maxFileBytes ? readBytes(location) : undefined;
	return bytes && !bytes.includes(0) ? decodeBytes(bytes).split('\n') : [];
}

function asNewFile(file: string, lines: readonly string[]): FilePatch {
	const hunks = diffLines([], lines).map(hunk => ({
		...hunk, range: '', heading: '', parentCount: 1,
	}));
	return {
		path: file, status: 'added', isBinary: false, additions: lines.length, deletions: 0, changeHeaders: [], hunks,
	};
}

/** Both are by the number of the line. `trails` lead to the committed lines that were only moved or reformatted. */
export async function traceUncommitted(
	store: Store,
	file: string,
	wanted: readonly number[],
): Promise<{writers: Map<number, Writer>; trails: Trail[]}> {
	const {repository} = store;
	if (wanted.length === 0 || store.records.size === 0) {
		return {writers: new Map(), trails: []};
	}

	const head = await resolveCommit(repository, 'HEAD');
	const changes = head ? await readUncommitted(repository) : [];
	const change = changes.find(({path}) => path === file) ?? asNewFile(file, readLinesOnDisk(repository, file));
	const places = head ? placesIn(change, changes, head) : {};

	const paths = new Set([file, change.previousPath ?? file]);
	const works = await listKnownWork(store);
	const span = {from: Date.now(), until: Number.POSITIVE_INFINITY, paths};
	const ledger = await new LedgerReader(store).read(works.filter(work => mayBeIn(work, span)));
	const readLines = async (other: string) => readLinesOnDisk(repository, other);
	const owners = await ledger.findOwners({versions: await versionsIn(ledger, [change], readLines), readLines});

	const writers = new Map<number, Writer>();
	for (const [index, edit] of owners.get(file) ?? []) {
		if (!places[index + 1] && !isPersons(edit)) {
			writers.set(index + 1, {
				attempt: edit.attempt,
				turn: turnsOf(edit.attempt).find(({number}) => number === edit.turn),
			});
		}
	}

	const moved = wanted.flatMap(line => places[line] ? [{...places[line], asked: line}] : []);
	return {writers, trails: await trailsAt(repository, moved)};
}
