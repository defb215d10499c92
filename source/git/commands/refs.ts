// Lists refs, and moves them by compare-and-swap.
import {setTimeout} from 'node:timers/promises';
import {
	git, GitError, joinLines, runGit, type Place,
} from '../run.js';

export type RefUpdate = {
	ref: string;
	/** Absent to delete the ref. */
	to: string | undefined;
	/** What the ref must hold now: an id, `undefined` if it must not exist, or `anything`. */
	from: string | undefined;
};

/** As `from`, changes a ref whatever it holds. */
export const anything = '*';

/** Another process moved or holds a ref. Nothing was changed. */
export class RefConflict extends GitError {
	override name = 'RefConflict';
}

/**
Ref names with their ids, in name order. A pattern ending in a slash takes all refs below it.
`last` gives only so many from the end, in reverse.
*/
export async function listRefs(
	place: Place,
	patterns: readonly string[],
	{last}: {last?: number} = {},
): Promise<Map<string, string>> {
	const selection = last === undefined ? [] : ['--sort=-refname', `--count=${last}`];
	const text = await git(place, ['for-each-ref', '--format=%(objectname) %(refname)', ...selection, ...patterns]);
	const refs = new Map<string, string>();
	// There may be tens of thousands of lines, so they are read in place. All ids are of one length.
	const idLength = text.indexOf(' ');
	let lineStart = 0;
	while (lineStart < text.length) {
		const newline = text.indexOf('\n', lineStart);
		const lineEnd = newline === -1 ? text.length : newline;
		const idEnd = lineStart + idLength;
		refs.set(text.slice(idEnd + 1, lineEnd), text.slice(lineStart, idEnd));
		lineStart = lineEnd + 1;
	}

	return refs;
}

/** A line for `git update-ref --stdin`. */
function instruction({ref, to, from}: RefUpdate): string {
	const expected = from === anything ? '' : ` ${from}`;
	if (to === undefined) {
		return from === undefined ? `verify ${ref}` : `delete ${ref}${expected}`;
	}

	return from === undefined ? `create ${ref} ${to}` : `update ${ref} ${to}${expected}`;
}

/** How git says that a ref is locked, or is not what it was expected to be. */
const conflictMessage
	= /but expected|already exists|File exists|unable to resolve reference|reference is missing|lock references/u;

/** Moves all of the refs or none. Throws `RefConflict` if one is not what it was expected to be. */
export async function updateRefs(place: Place, updates: readonly RefUpdate[], reason = 'ait'): Promise<void> {
	if (updates.length === 0) {
		return;
	}

	// Without the closing `commit`, which a killed writer never sends, git changes nothing.
	const input = joinLines(['start', ...updates.map(update => instruction(update)), 'commit']);
	const {exitCode, stderr} = await runGit(place, ['update-ref', '--no-deref', '-m', reason, '--stdin'], {
		input,
		allow: 'any',
		config: ['core.filesRefLockTimeout=1000', 'core.packedRefsTimeout=5000'],
	});
	if (exitCode !== 0) {
		throw conflictMessage.test(stderr) ? new RefConflict('update-ref', stderr) : new GitError('update-ref', stderr);
	}
}

const retryTimeoutMs = 20_000;

/** On a busy machine the time may pass in a round or two, while the other writers are making progress. */
const minRetries = 20;

const firstPauseMs = 5;
const maxPauseMs = 300;

/** Repeats a read, change and swap until no other writer gets in between. */
export async function retryOnConflict<T>(swap: (isRetry: boolean) => Promise<T>): Promise<T> {
	const deadline = Date.now() + retryTimeoutMs;
	for (let round = 0; ; round++) {
		try {
			return await swap(round > 0);
		} catch (error) {
			const hasTriedEnough = Date.now() > deadline && round >= minRetries;
			if (!(error instanceof RefConflict) || hasTriedEnough) {
				throw error;
			}

			await setTimeout(Math.random() * Math.min(firstPauseMs * (2 ** round), maxPauseMs));
		}
	}
}
