import path from 'node:path';

export const isWithin = (file: string, directory: string) =>
	file === directory || file.startsWith(directory + path.sep);

/** The folders above a relative path, outermost first: `a` and `a/b` for `a/b/c`. */
export function parentsOf(file: string): string[] {
	const parts = file.split('/');
	return parts.slice(1).map((_, index) => parts.slice(0, index + 1).join('/'));
}
