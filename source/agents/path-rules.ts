// A rule on an absolute path in the checkout does not cover the same file in a workspace, which is somewhere else.
import path from 'node:path';
import picomatch from 'picomatch';
import {ifPossible} from '../system/failure.js';
import {realPath} from '../system/files/read.js';
import type {AgentLaunch, Origin} from './adapter.js';
import {homeOf} from './transcripts/locations.js';

const partsOf = (file: string) => file.split('/').filter(Boolean);

/** Where the workspace as a whole comes from, and then each file that comes from somewhere else. */
export const originsOf = ({checkout, root, linkedFiles}: AgentLaunch): Origin[] =>
	[{original: checkout, copy: root}, ...linkedFiles];

/** The absolute form of `/a` or `~/a`. Any other pattern is relative, and holds in a workspace as it is. */
export function asAbsolute(pattern: string, {environment}: AgentLaunch): string | undefined {
	if (pattern.startsWith('~/')) {
		return path.join(homeOf(environment), pattern.slice('~/'.length));
	}

	return pattern.startsWith('/') ? pattern : undefined;
}

/** A pattern may reach the checkout through a link, so each of its leading paths is tried with links resolved. */
function spellingsOf(pattern: string): string[][] {
	const parts = partsOf(pattern);
	const resolved = parts.flatMap((_, index) => {
		const leading = ifPossible(() => realPath(`/${parts.slice(0, index + 1).join('/')}`));
		return leading === undefined ? [] : [[...partsOf(leading), ...parts.slice(index + 1)]];
	});
	return [parts, ...resolved];
}

const matchesName = (part: string, name: string) =>
	part === name || picomatch.isMatch(name, part, {dot: true, noextglob: true, nonegate: true});

/** Each way that a pattern can go on after matching `names`. An empty one covers all that is there. */
function remainders(parts: readonly string[], names: readonly string[]): string[] {
	const [part, ...laterParts] = parts;
	const [name, ...laterNames] = names;
	if (part === undefined || name === undefined) {
		return [parts.join('/')];
	}

	if (part === '**') {
		return [...remainders(laterParts, names), ...remainders(parts, laterNames)];
	}

	return matchesName(part, name) ? remainders(laterParts, laterNames) : [];
}

/** What an absolute pattern covers under an original and not under its copy, as patterns from there down. */
export function missedInCopy(pattern: string, {original, copy}: Origin): string[] {
	const spellings = spellingsOf(pattern);
	const under = (location: string) => new Set(spellings.flatMap(parts => remainders(parts, partsOf(location))));
	const covered = under(copy);
	return covered.has('') ? [] : [...under(original)].filter(rest => !covered.has(rest));
}

/** Whether an absolute pattern covers a file, or a folder above it. */
export const coversFile = (pattern: string, file: string) =>
	spellingsOf(pattern).some(parts => remainders(parts, partsOf(file)).includes(''));
