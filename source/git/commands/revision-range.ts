// Turns names, as people type them, into the ids of commits and trees.
import {Failure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {hasServer, readObjects} from '../objects/cat-file.js';
import {git, runGit, type Place} from '../run.js';

/** `git cat-file` exits on some of the other things that people may type, and would have to be started again. */
const isSafeForServer = (name: string) => /^(?:HEAD|refs\/[\w/-]+|[\da-f]{40}|[\da-f]{64})$/u.test(name);

/** The commit that a name stands for, if any. */
export async function resolveCommit(place: Place, name: string): Promise<string | undefined> {
	if (hasServer(place) && isSafeForServer(name)) {
		const [commit] = await readObjects(place, [`${name}^{commit}`], 0);
		return commit?.oid;
	}

	// `:/text` searches commit messages, and would take a suffix for part of the text.
	const revision = name.startsWith(':/') ? name : `${name}^{commit}`;
	const flags = ['--quiet', '--verify', '--end-of-options'];
	const {exitCode, stdout} = await runGit(place, ['rev-parse', ...flags, revision], {allow: 'any'});
	const oid = stdout.toString().trim();
	return exitCode === 0 && /^[\da-f]+$/u.test(oid) ? oid : undefined;
}

export function notACommit(name: string, hint?: string): Failure {
	const message = name === 'HEAD'
		? 'This repository has no commits yet.'
		: `"${oneLine(name)}" is not a commit in this repository.`;
	return new Failure(message, {hint});
}

export async function requireCommit(place: Place, name: string): Promise<string> {
	const commit = await resolveCommit(place, name);
	if (!commit) {
		throw notACommit(name);
	}

	return commit;
}

export async function treeOf(place: Place, commit: string): Promise<string> {
	const name = `${commit}^{tree}`;
	const [tree] = hasServer(place) ? await readObjects(place, [name], 0) : [];
	return tree?.oid ?? git(place, ['rev-parse', name]);
}

/** A range such as `main~5..main` as commit ids, those to leave out with a `^` before them. */
export async function expandRange(place: Place, range: string): Promise<string[]> {
	// Git would take a leading dash for a flag. With `?` in its place, the range names nothing.
	const notAFlag = range.replace(/^-/u, '?');
	const {exitCode, stdout} = await runGit(place, ['rev-parse', '--revs-only', notAFlag, '--'], {allow: 'any'});
	const revisions = stdout.toString().split('\n').filter(line => /^\^?[\da-f]+$/u.test(line));
	if (exitCode !== 0 || revisions.length === 0) {
		throw new Failure(`"${oneLine(range)}" is not a commit or a range of commits in this repository.`);
	}

	return revisions;
}
