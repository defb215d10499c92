// Globs of files, as `--files` and a task's scope give them.
import picomatch from 'picomatch';

/** Removes `./` and `/` from the start, and `/` from the end. */
const trimSlashes = (glob: string) => glob.replace(/^(?:\.?\/)+/u, '').replace(/\/+$/u, '');

/** Tests a path, from the top of the repository, against globs. One that names a folder covers all that is in it. */
export function pathMatcher(globs: readonly string[]): (file: string) => boolean {
	const patterns = globs.map(glob => trimSlashes(glob)).map(glob => glob === '' || glob === '.' ? '**' : glob);
	const withContents = patterns.flatMap(pattern => [pattern, `${pattern}/**`]);
	const matchesGlob = picomatch(withContents, {dot: true, nonegate: true});
	// A name such as `[id].ts` also stands for itself.
	const matchesName = (file: string) => patterns.some(name => file === name || file.startsWith(`${name}/`));
	return file => matchesGlob(file) || matchesName(file);
}

/** The path before a glob's first wildcard. It is empty for the top of the repository. */
function fixedPathOf(glob: string): string {
	const {base} = picomatch.scan(trimSlashes(glob));
	return base === '.' ? '' : base;
}

const contains = (outer: string, inner: string) => outer === '' || `${inner}/`.startsWith(`${outer}/`);

/** The `.ts` of `src/*.ts`. */
const wildcardExtension = (glob: string) => /\*[^/]*(\.\w+)$/u.exec(glob)?.[1];

/** The `.ts` of `src/a.ts`. */
const plainExtension = (glob: string) => picomatch.scan(glob).isGlob ? undefined : /[^/](\.\w+)$/u.exec(glob)?.[1];

/** One glob takes only files with some extension, and the other is known to name a different one. */
function differInExtension(first: string, second: string): boolean {
	if (wildcardExtension(first) === undefined && wildcardExtension(second) === undefined) {
		return false;
	}

	const firstExtension = wildcardExtension(first) ?? plainExtension(first);
	const secondExtension = wildcardExtension(second) ?? plainExtension(second);
	return firstExtension !== undefined && secondExtension !== undefined && firstExtension !== secondExtension;
}

function mayOverlap(first: string, second: string): boolean {
	const firstPath = fixedPathOf(first);
	const secondPath = fixedPathOf(second);
	const isNested = contains(firstPath, secondPath) || contains(secondPath, firstPath);
	return isNested && !differInExtension(first, second);
}

/** Whether some file could be in both scopes. In doubt it says yes. */
export function scopesOverlap(first: readonly string[], second: readonly string[]): boolean {
	return first.some(a => second.some(b => mayOverlap(a, b)));
}
