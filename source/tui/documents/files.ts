import stringWidth from 'string-width';
import type {FileChange} from '../../git/commands/diff.js';
import {fileCount, lineCounts, type FileList} from '../../store/records/file-list.js';
import {oneLine} from '../../system/text/printable.js';
import {count} from '../../system/text/wording.js';
import {span, type Line} from '../line.js';

const marks = new Map([['added', span('A', 'green')], ['deleted', span('D', 'red')], ['renamed', span('R', 'cyan')]]);

export const fileMark = ({status}: Pick<FileChange, 'status'>) => marks.get(status) ?? span('M', 'yellow');

export const fileName = ({path, previousPath}: FileChange) => previousPath ? `${previousPath} → ${path}` : path;

export function lineCountSpans({additions, deletions = 0}: Pick<FileChange, 'additions' | 'deletions'>): Line {
	if (additions === undefined) {
		return [span('binary', 'dim')];
	}

	return [span(`+${additions}`, 'green'), span(` -${deletions}`, 'red')];
}

const maxNameColumnWidth = 40;

const nameWidthOf = (file: FileChange) => stringWidth(oneLine(fileName(file)));

function fileRow(file: FileChange, paddingWidth: number): Line {
	const padding = ' '.repeat(Math.max(0, paddingWidth));
	return [fileMark(file), span(` ${fileName(file)}`), span(`${padding}  `), ...lineCountSpans(file)];
}

/** A heading with the size of the change, and a line for each of the first `limit` files. */
export function fileList(change: FileList, limit: number): Line[] {
	const shown = change.files.slice(0, limit).map(file => ({file, width: nameWidthOf(file)}));
	const columnWidth = Math.min(Math.max(...shown.map(({width}) => width)), maxNameColumnWidth);
	const heading = [span(count(fileCount(change), 'file'), 'bold'), span('  '), ...lineCountSpans(lineCounts(change))];
	const lines = [heading, ...shown.map(({file, width}) => fileRow(file, columnWidth - width))];
	const leftOut = fileCount(change) - shown.length;
	if (leftOut > 0) {
		lines.push([span(`and ${count(leftOut, 'more file')}`, 'dim')]);
	}

	return lines;
}
