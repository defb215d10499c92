import type {Environment} from '../../system/process/environment.js';
import {GitError, runGit, type Place} from '../run.js';
import {readStatus} from './status.js';

// A private rebase: unsigned, and with none of the user's settings that would stash, reorder or move their branches.
const config = [
	'commit.gpgSign=false',
	'rebase.autoStash=false',
	'rebase.autoSquash=false',
	'rebase.updateRefs=false',
	'rebase.rebaseMerges=false',
	'rebase.forkPoint=false',
	'rerere.enabled=false',
];

/** Resolves with the paths in conflict; none when the rebase is done. */
async function rebase(place: Place, arguments_: string[], identity: Environment): Promise<string[]> {
	const environment = {...identity, GIT_EDITOR: 'true'};
	const {exitCode, stderr} = await runGit(place, ['rebase', ...arguments_], {allow: 'any', config, environment});
	if (exitCode === 0) {
		return [];
	}

	const {entries} = await readStatus(place, 'no');
	const conflicts = entries.filter(entry => entry.isUnmerged).map(entry => entry.path);
	if (conflicts.length === 0) {
		throw new GitError('rebase', stderr);
	}

	return conflicts;
}

type RebaseRange = {upstream: string; onto: string};

export const startRebase = async (place: Place, {upstream, onto}: RebaseRange, identity: Environment) =>
	rebase(place, ['--quiet', '--merge', '--onto', onto, upstream], identity);

export const continueRebase = async (place: Place, identity: Environment) => rebase(place, ['--continue'], identity);

export async function abortRebase(place: Place): Promise<void> {
	await runGit(place, ['rebase', '--abort']);
}
