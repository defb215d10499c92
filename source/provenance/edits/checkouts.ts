// What the user has been doing in their own checkouts.
import path from 'node:path';
import {readMoves} from '../../git/commands/reflog.js';
import {listRefs} from '../../git/commands/refs.js';
import {resolveNames} from '../../git/objects/cat-file.js';
import type {Checkout, Repository} from '../../git/repository.js';
import {userCheckouts} from '../../workspace/user-checkout.js';

/** Git's name for a checkout's HEAD, from any other checkout. */
function headOf({commonDirectory}: Repository, {gitDirectory}: Checkout): string {
	return gitDirectory === commonDirectory ? 'main-worktree/HEAD' : `worktrees/${path.basename(gitDirectory)}/HEAD`;
}

/** The commits of the user's checkouts and branches, and of the remote branches that have the same names. */
export async function listWorkingTips(repository: Repository): Promise<string[]> {
	const [refs, heads] = await Promise.all([
		listRefs(repository, ['refs/heads/', 'refs/remotes/']),
		resolveNames(repository, userCheckouts(repository).map(checkout => headOf(repository, checkout))),
	]);
	const branches = [...refs].filter(([ref]) => refs.has(ref.replace(/^refs\/remotes\/[^/]+\//u, 'refs/heads/')));
	return [...new Set([...heads.values(), ...branches.map(([, commit]) => commit)])];
}

/** As far as the reflogs tell. */
export async function listCommitsMadeHere(repository: Repository): Promise<Set<string>> {
	const making = /^(?:commit|revert|cherry-pick|am|[^:]*\((?:pick|squash|fixup|reword|edit|continue)\))/u;
	const moves = await Promise.all(userCheckouts(repository).map(async checkout =>
		readMoves({root: repository.root, gitDirectory: checkout.gitDirectory}, 'HEAD')));
	return new Set(moves.flat().filter(({action}) => making.test(action)).map(({oid}) => oid));
}
