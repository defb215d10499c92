import {setTimeout} from 'node:timers/promises';
import {Failure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {hasServer, readObjects} from '../objects/cat-file.js';
import {
	git, GitError, runGit, type Place,
} from '../run.js';

export type RefUpdate = {
	ref: string;
	/** Absent to delete the ref. */
	to: string | undefined;
	/** What the ref must hold now: an id, `undefined` if it must not exist, or `anything`. */
	from: string | undefined;
};

export const anything = '*';

/** Another process moved or holds a ref. Nothing was changed. */
export class RefConflict extends GitError {
	override name = 'RefConflict';
}

/** Ref names with their ids, in name order. A pattern ending in a slash takes all refs below it. `last` gives only so many from the end, in reverse. */
export async function listRefs(place: Place, patterns: readonly string[], {last}: {last?: number} = {}): Promise<Map<string, string>> {
	const selection = last === undefined ? [] : ['--sort=-refname', `--count=${last}`];
	const text = await git(place, ['for-each-ref', '--format=%(objectname) %(refname)', ...selection, ...patterns]);
	const refs = new Map<string, string>();
	const width = text.indexOf(' ');
	for (let start = 0, end = 0; start < text.length; start = end + 1) {
		end = text.includes('\n', start) ? text.indexOf('\n', start) : text.length;
		refs.set(text.slice(start + width + 1, end), text.slice(start, start + width));
	}

	return refs;
}

/** The commit that a name stands for, if any. */
export async function resolveCommit(place: Place, name: string): Promise<string | undefined> {
	// Git ends at some of the other things that people may type, and the server would have to be started again.
	if (hasServer(place) && /^(?:HEAD|refs\/[\w/-]+|[\da-f]{40}|[\da-f]{64})$/u.test(name)) {
		const [commit] = await readObjects(place, [`${name}^{commit}`], 0);
		return commit?.oid;
	}

	const {exitCode, stdout} = await runGit(place, ['rev-parse', '--quiet', '--verify', '--end-of-options', name.startsWith(':/') ? name : `${name}^{commit}`], {allow: 'any'});
	const oid = stdout.toString().trim();
	return exitCode === 0 && /^[\da-f]+$/u.test(oid) ? oid : undefined;
}

export const notACommit = (name: string, hint?: string) =>
	new Failure(name === 'HEAD' ? 'This repository has no commits yet.' : `"${oneLine(name)}" is not a commit in this repository.`, {hint});

export async function requireCommit(place: Place, name: string): Promise<string> {
	const commit = await resolveCommit(place, name);
	if (!commit) {
		throw notACommit(name);
	}

	return commit;
}

/** The full name of the branch that is checked out, or nothing when HEAD is detached. */
export async function currentBranch(place: Place): Promise<string | undefined> {
	return await git(place, ['symbolic-ref', '--quiet', 'HEAD'], {allow: [1]}) || undefined;
}

export const shortBranch = (ref: string) => ref.replace(/^refs\/heads\//u, '');

export async function isValidBranchName(place: Place, name: string): Promise<boolean> {
	// Git expands shorthands such as @{-1} here, so only a name that comes back unchanged is one.
	return await git(place, ['check-ref-format', '--branch', name], {allow: 'any'}) === name && name !== '' && name !== '@';
}

function instruction({ref, to, from}: RefUpdate): string {
	const expected = from === anything ? '' : ` ${from}`;
	if (to === undefined) {
		return from === undefined ? `verify ${ref}` : `delete ${ref}${expected}`;
	}

	return from === undefined ? `create ${ref} ${to}` : `update ${ref} ${to}${expected}`;
}

/** Moves all of the refs or none. Throws `RefConflict` if one is not what it was expected to be. */
export async function updateRefs(place: Place, updates: readonly RefUpdate[], reason = 'ait'): Promise<void> {
	if (updates.length === 0) {
		return;
	}

	// Without the closing `commit`, which a killed writer never sends, git changes nothing.
	const input = ['start', ...updates.map(update => instruction(update)), 'commit', ''].join('\n');
	const {exitCode, stderr} = await runGit(place, ['update-ref', '--no-deref', '-m', reason, '--stdin'], {
		input, allow: 'any', config: ['core.filesRefLockTimeout=1000', 'core.packedRefsTimeout=5000'],
	});
	if (exitCode !== 0) {
		const isConflict = /but expected|already exists|File exists|unable to resolve reference|reference is missing/u.test(stderr);
		throw isConflict ? new RefConflict('update-ref', stderr) : new GitError('update-ref', stderr);
	}
}

/** Repeats a read, change and swap until no other writer gets in between. */
export async function retryOnConflict<T>(swap: (isRetry: boolean) => Promise<T>): Promise<T> {
	const deadline = Date.now() + 20_000;
	for (let round = 0; ; round++) {
		try {
			return await swap(round > 0);
		} catch (error) {
			// On a busy machine the time may pass in a round or two, while the other writers are getting on.
			if (!(error instanceof RefConflict) || (Date.now() > deadline && round >= 20)) {
				throw error;
			}

			await setTimeout(Math.random() * Math.min(5 * (2 ** round), 300));
		}
	}
}
