import stringWidth from 'string-width';
import type {FileChange} from '../../git/commands/diff.js';
import {fileCount, lineCounts} from '../../report/wording.js';
import {oneLine} from '../../system/text/printable.js';
import {count} from '../../system/text/wording.js';
import {span, type Line, type Tone} from '../line.js';

const marks = new Map<string, [string, Tone]>([['added', ['A', 'green']], ['deleted', ['D', 'red']], ['renamed', ['R', 'cyan']]]);

export const fileMark = ({status}: FileChange) => span(...marks.get(status) ?? ['M', 'yellow']);

export const fileName = ({path, previousPath}: FileChange) => previousPath ? `${previousPath} → ${path}` : path;

export const lineCountSpans = ({additions, deletions = 0}: Pick<FileChange, 'additions' | 'deletions'>): Line =>
	additions === undefined ? [span('binary', 'dim')] : [span(`+${additions}`, 'green'), span(` -${deletions}`, 'red')];

const widestName = 40;

/** A heading with the size of the change, and a line for each of the first `limit` files. */
export function fileList(change: {files: FileChange[]; omittedFiles?: number}, limit: number): Line[] {
	const shown = change.files.slice(0, limit);
	const widths = shown.map(file => stringWidth(oneLine(fileName(file))));
	const column = Math.min(Math.max(...widths), widestName);
	const more = fileCount(change) - shown.length;
	return [
		[span(count(fileCount(change), 'file'), 'bold'), span('  '), ...lineCountSpans(lineCounts(change))],
		...shown.map((file, index) => [fileMark(file), span(` ${fileName(file)}`), span(' '.repeat(Math.max(0, column - widths[index]!) + 2)), ...lineCountSpans(file)]),
		...(more > 0 ? [[span(`and ${count(more, 'more file')}`, 'dim')]] : []),
	];
}
