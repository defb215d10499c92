// Turns what a transcript says of an edit into hunks of whole lines.
import type {FileEdit} from '../../agents/adapter.js';
import {diffLines, hunksOfPatch, withWholeBlocks} from '../../provenance/lines/hunks.js';
import type {Edit, EditHunk} from '../../store/records/edits.js';

export type FileChange = Pick<Edit, 'hunks' | 'kind'> & {form: 'hunks'; isGuess?: boolean};

/** `null` if there is no such file. */
type Text = string | null;

/** What is known of the file, apart from the edit. */
export type Surroundings = {
	/** As it was just before, if a hook saw that. */
	before?: Text;
	/** As the earlier edits of the conversation left it. Other people may have changed it since. */
	expected: Text;
	/** As it is now. */
	onDisk: () => string;
};

const maxTextLength = 2 * 1024 * 1024;

export function changeBetween(before: Text, after: Text): FileChange {
	if ([before, after].some(text => text !== null && (text.length > maxTextLength || text.includes('\0')))) {
		return {form: 'hunks', kind: 'opaque', hunks: []};
	}

	const hunks = diffLines(before?.split('\n') ?? [], after?.split('\n') ?? []);
	if (before === null || after === null) {
		return {form: 'hunks', kind: after === null ? 'deleted' : 'created', hunks};
	}

	return {form: 'hunks', hunks};
}

const occurrences = (text: string, part: string) => text.split(part).length - 1;

/** The texts may begin and end within a line, so the rest of those lines is taken from a version of the file. */
function fromReplacement({from, to, isEverywhere}: Extract<FileEdit, {form: 'replace'}>, known: Surroundings) {
	const before = known.before ?? known.expected ?? '';
	if (occurrences(before, from) === 1 || (isEverywhere && before.includes(from))) {
		return changeBetween(before, before.replaceAll(from, () => to));
	}

	const now = to === '' ? '' : known.onDisk();
	if (to !== '' && occurrences(now, to) === 1) {
		return changeBetween(now.replace(to, () => from), now);
	}

	return changeBetween(from, to);
}

/** OpenCode takes the common indentation off its patches. The file shows what that was. */
function withIndentation(hunk: EditHunk, text: string): EditHunk {
	const old = hunk.rows.filter(row => !row.startsWith('+')).map(row => row.slice(1));
	const first = old.findIndex(line => line.trim() !== '');
	const inFile = text.split('\n', hunk.oldStart + first)[hunk.oldStart - 1 + first] ?? '';
	const indentation = inFile.slice(0, inFile.length - (old[first]?.length ?? 0));
	if (indentation.trim() !== '' || indentation + old[first] !== inFile) {
		return hunk;
	}

	return {...hunk, rows: hunk.rows.map(row => row.length > 1 ? row.charAt(0) + indentation + row.slice(1) : row)};
}

function asHunks(edit: FileChange | FileEdit, known: Surroundings): FileChange {
	switch (edit.form) {
		case 'hunks': {
			return edit;
		}

		case 'replace': {
			return fromReplacement(edit, known);
		}

		case 'patch': {
			const text = known.before ?? known.expected ?? '';
			return {form: 'hunks', hunks: hunksOfPatch(edit.patch).map(hunk => withIndentation(hunk, text))};
		}

		case 'whole': {
			return known.before === undefined
				? {...changeBetween(known.expected, edit.after), isGuess: known.expected !== null}
				: changeBetween(known.before, edit.after);
		}
	}
}

export function resolveEdit(edit: FileChange | FileEdit, known: Surroundings): FileChange {
	const change = asHunks(edit, known);
	return {...change, hunks: change.hunks.map(hunk => withWholeBlocks(hunk))};
}
