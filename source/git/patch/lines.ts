// Tells the lines of a patch apart, one at a time, so that a patch can be read while git is still printing it.

/** A `remark` is in a hunk and in neither version of the file, as `\ No newline at end of file` is. */
export type HunkLineKind = 'added' | 'removed' | 'context' | 'remark';

/**
- `preamble`: anything before the first file, such as a commit message
- `fileStart`: the `diff --git` line
- `fileHeader`: the lines between that and the file's first hunk
- `hunkStart`: the `@@` line
*/
export type LineKind = 'preamble' | 'fileStart' | 'fileHeader' | 'hunkStart' | HunkLineKind;

export const plainFileStart = 'diff --git ';
/** In the patch of a merge, which is compared with all its parents at once. */
export const combinedFileStart = 'diff --combined ';

/** A merge's hunk starts with one more `@` for each further parent. */
export const parentCountOf = (hunkStart: string) => hunkStart.search(/[^@]|$/u) - 1;

/** A line in a hunk starts with one sign for each parent. It is added only if no parent has it. */
export function kindInHunk(line: string, parentCount: number): HunkLineKind {
	const signs = line.slice(0, parentCount);
	if (signs === '+' || signs === '+'.repeat(parentCount)) {
		return 'added';
	}

	if (signs === ' ' || /^[ +]+$/u.test(signs)) {
		return 'context';
	}

	return /^[ +]*-/u.test(signs) ? 'removed' : 'remark';
}

/**
Makes a function that is given each line of a patch in turn. It has to remember where it is: `--- x` is a header before
a file's first hunk, and a removed line after it. No line of content passes for the start of a file or hunk, since each
has a sign before it.
*/
export function createLineClassifier(): (line: string) => LineKind {
	let section: 'preamble' | 'fileHeader' | 'hunk' = 'preamble';
	let parentCount = 1;
	return line => {
		if (line.startsWith(plainFileStart) || line.startsWith(combinedFileStart)) {
			section = 'fileHeader';
			return 'fileStart';
		}

		if (section !== 'preamble' && line.startsWith('@@')) {
			section = 'hunk';
			parentCount = parentCountOf(line);
			return 'hunkStart';
		}

		return section === 'hunk' ? kindInHunk(line, parentCount) : section;
	};
}

/** The name in a `+++` header, as git spells it. Nothing for any other header. */
export const newNameIn = (header: string) =>
	header.startsWith('+++ ') ? header.slice('+++ '.length).trimEnd() : undefined;

/** Whether a header only repeats the file's name or gives its blob ids, which tells a person nothing. */
export const isRedundantHeader = (header: string) => /^(?:index|---|\+\+\+) /u.test(header);

/** The start of a file, shortened to its name if it names the same file twice. */
export const shortFileStart = (fileStart: string) => fileStart.replace(/^diff --git a\/(.*) b\/\1$/u, '$1');
