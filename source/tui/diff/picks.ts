// The hunks and files that a person has picked to apply.
import type {FilePick} from '../../attempts/review/pick.js';
import type {FilePatch, Hunk, Patch} from '../../git/patch/parse.js';
import {count} from '../../system/text/wording.js';
import {span, type Line} from '../line.js';

export type Picks = ReadonlySet<string>;

const keyOf = ({path}: FilePatch, hunk?: Hunk) => `${path}\0${hunk?.range ?? ''}`;

/** A file without hunks, such as a binary one, is picked as a whole. */
const keysOf = (file: FilePatch) => file.hunks.length > 0 ? file.hunks.map(hunk => keyOf(file, hunk)) : [keyOf(file)];

export const isHunkPicked = (picks: Picks, file: FilePatch, hunk: Hunk) => picks.has(keyOf(file, hunk));

/** Without a hunk, the whole file. What is partly picked becomes wholly so. */
export function togglePick(picks: Picks, file: FilePatch, hunk?: Hunk): Picks {
	const keys = new Set(hunk ? [keyOf(file, hunk)] : keysOf(file));
	const isPicked = [...keys].every(key => picks.has(key));
	return new Set(isPicked ? [...picks].filter(key => !keys.has(key)) : [...picks, ...keys]);
}

/** Says whether all or some of a file is picked. It is empty if none is. */
export function pickMark(picks: Picks, file: FilePatch): Line {
	const keys = picks.size > 0 ? keysOf(file) : [];
	const pickedCount = keys.filter(key => picks.has(key)).length;
	return pickedCount > 0 ? [span(pickedCount === keys.length ? '✓ ' : '± ', 'magenta', 'bold')] : [];
}

export function pickedFiles(picks: Picks, {files}: Patch): FilePick[] {
	return files.filter(file => keysOf(file).some(key => picks.has(key))).map(file => {
		const isWhole = file.status === 'added' || file.status === 'deleted' || file.hunks.length === 0;
		const hunks = file.hunks.filter(hunk => isHunkPicked(picks, file, hunk));
		return {path: file.path, hunks: isWhole ? undefined : hunks};
	});
}

export function describePicks(picks: Picks, patch: Patch): string {
	return `${count(picks.size, 'hunk')} in ${count(pickedFiles(picks, patch).length, 'file')}`;
}
