// The changed files of an attempt. Only so many are listed, and the others are counted.
import type {FileChange} from '../../git/commands/diff.js';
import type {Change} from './event-data.js';

export type FileList = Pick<Change, 'files' | 'omittedFiles' | 'omittedLines'>;

const maxListedFiles = 2000;

export const fileCount = ({files, omittedFiles = 0}: FileList) => files.length + omittedFiles;

export const lineCounts = ({files, omittedLines}: FileList) => ({
	additions: files.reduce((total, file) => total + (file.additions ?? 0), omittedLines?.additions ?? 0),
	deletions: files.reduce((total, file) => total + (file.deletions ?? 0), omittedLines?.deletions ?? 0),
});

/** An older record does not count the lines of the files that it leaves out. */
export const hasAllLineCounts = ({omittedFiles, omittedLines}: FileList) => !omittedFiles || omittedLines !== undefined;

export function omitFiles(list: FileList, isOmitted: (file: FileChange, index: number) => boolean): FileList {
	const omitted = {...list, files: list.files.filter((file, index) => isOmitted(file, index))};
	if (omitted.files.length === 0) {
		return list;
	}

	return {
		files: list.files.filter((file, index) => !isOmitted(file, index)),
		omittedFiles: fileCount(omitted),
		omittedLines: hasAllLineCounts(list) ? lineCounts(omitted) : undefined,
	};
}

export const listFiles = (files: FileChange[]) => omitFiles({files}, (_, index) => index >= maxListedFiles);
