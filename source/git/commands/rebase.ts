import type {Environment} from '../../system/process/environment.js';
import {GitError, runGit, type Place} from '../run.js';
import {readStatus} from './status.js';

// A private rebase: unsigned, and with none of the user's settings that would stash, reorder or move their branches.
const config = ['commit.gpgSign=false', 'rebase.autoStash=false', 'rebase.autoSquash=false', 'rebase.updateRefs=false', 'rebase.rebaseMerges=false', 'rebase.forkPoint=false', 'rerere.enabled=false'];

/** Resolves with the paths in conflict; none when the rebase is done. */
async function rebase(place: Place, arguments_: string[], identity: Environment): Promise<string[]> {
	const {exitCode, stderr} = await runGit(place, ['rebase', ...arguments_], {allow: 'any', config, environment: {...identity, GIT_EDITOR: 'true'}});
	const {entries} = exitCode === 0 ? {entries: []} : await readStatus(place, 'no');
	const conflicts = entries.filter(entry => entry.isUnmerged).map(entry => entry.path);
	if (exitCode !== 0 && conflicts.length === 0) {
		throw new GitError('rebase', stderr);
	}

	return conflicts;
}

export const startRebase = async (place: Place, {upstream, onto}: {upstream: string; onto: string}, identity: Environment) =>
	rebase(place, ['--quiet', '--merge', '--onto', onto, upstream], identity);

export const continueRebase = async (place: Place, identity: Environment) => rebase(place, ['--continue'], identity);

export async function abortRebase(place: Place): Promise<void> {
	await runGit(place, ['rebase', '--abort']);
}
