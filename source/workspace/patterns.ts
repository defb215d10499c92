// The patterns in `workspace.copy`, `workspace.keep` and `.worktreeinclude`, which have gitignore's syntax.
import ignore from 'ignore';

/** People write `./x` for a path at the top, which gitignore syntax does not know. */
export const anchorPattern = (pattern: string) => pattern.replace(/^(!?)\.\//u, '$1/');

/** Tests paths against the patterns. A folder's path ends in a slash. */
export function pathMatcher(patterns: readonly string[]): (entry: string) => boolean {
	const anchored = patterns.map(pattern => anchorPattern(pattern));
	const rules = ignore({ignorecase: false, allowRelativePaths: true}).add(anchored);
	return entry => rules.ignores(entry);
}

// Whether a pattern spells out the way into a folder, as `packages/*/keys/dev.pem` does for `packages/api/keys/`.
export function leadsInto(pattern: string, folder: string): boolean {
	const depth = folder.split('/').length - 1;
	const parts = anchorPattern(pattern.trim()).split('/').filter(Boolean);
	const leadingParts = parts.slice(0, depth);
	if (leadingParts.length < depth || leadingParts.includes('**')) {
		return false;
	}

	// A pattern such as `.env*` may match the folder, but does not name it.
	const endsInWildcard = parts.length === depth && /[*?[]/u.test(parts.at(-1) ?? '');
	return !endsInWildcard && pathMatcher([`/${leadingParts.join('/')}/`])(folder);
}
