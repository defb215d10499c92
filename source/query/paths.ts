import picomatch from 'picomatch';

const tidy = (glob: string) => glob.replace(/^(?:\.?\/)+/u, '').replace(/\/+$/u, '');

/** Tests a path, from the top of the repository, against globs. One that names a folder covers all that is in it. */
export function pathMatcher(globs: readonly string[]): (file: string) => boolean {
	const patterns = globs.map(glob => tidy(glob)).map(glob => glob === '' || glob === '.' ? '**' : glob);
	const matches = picomatch(patterns.flatMap(pattern => [pattern, `${pattern}/**`]), {dot: true, nonegate: true});
	// A name such as `[id].ts` also stands for itself.
	return file => matches(file) || patterns.some(pattern => file === pattern || file.startsWith(`${pattern}/`));
}

/** A file's ending, if the glob fixes one. */
const endingOf = (glob: string) => /\*[^/]*(\.\w+)$/u.exec(glob)?.[1];

function mayOverlap(first: string, second: string): boolean {
	const [a, b] = [first, second].map(glob => picomatch.scan(tidy(glob)).base.replace(/^\.$/u, ''));
	const isNested = a === '' || b === '' || `${a}/`.startsWith(`${b}/`) || `${b}/`.startsWith(`${a}/`);
	const endings = [first, second].map(glob => endingOf(glob) ?? (picomatch.scan(glob).isGlob ? undefined : /[^/](\.\w+)$/u.exec(glob)?.[1]));
	const isByEnding = endingOf(first) !== undefined || endingOf(second) !== undefined;
	return isNested && !(isByEnding && !endings.includes(undefined) && endings[0] !== endings[1]);
}

/** Whether some file could be in both scopes. In doubt it says yes. */
export const scopesOverlap = (first: readonly string[], second: readonly string[]) => first.some(a => second.some(b => mayOverlap(a, b)));
