// Which commits a remote has. This goes by its branches as they are now, since a remote-tracking branch may still have
// a commit that was withdrawn.
import {readGraph, type Graph} from '../git/commands/graph.js';
import {listRefs} from '../git/commands/refs.js';
import {fetchObjects} from '../git/commands/transport.js';
import {readObjects} from '../git/objects/cat-file.js';
import type {Round} from './round.js';

/** The remote's HEAD, branches and tags. */
export function remoteTips({theirs}: Round): Array<{ref: string; oid: string}> {
	return [...theirs]
		.filter(([ref]) => ref === 'HEAD' || ref.startsWith('refs/heads/') || ref.startsWith('refs/tags/'))
		.map(([ref, oid]) => ({ref, oid}));
}

/** The tips of the remote's branches that this clone knows by name, and has not fetched. */
async function findUnfetchedTips(round: Round): Promise<string[]> {
	const {repository} = round.store;
	const refs = await listRefs(repository, ['refs/heads/', 'refs/remotes/']);
	const knownBranches = new Set([...refs.keys()].map(ref => ref.replace(/^refs\/remotes\/[^/]+\//u, 'refs/heads/')));
	const tips = remoteTips(round).filter(({ref}) => ref === 'HEAD' || knownBranches.has(ref)).map(({oid}) => oid);
	const objects = await readObjects(repository, tips, 0);
	return tips.filter((_, index) => !objects[index]);
}

/**
These commits and their ancestors, as far as the remote lacks them. Git cannot see behind a tip that it has not
fetched, so those are fetched if the first answer `holdsSomethingBack`.
*/
export async function findCommitsNotOnRemote(
	round: Round,
	commits: readonly string[],
	holdsSomethingBack: (notOnRemote: Graph) => boolean,
): Promise<Graph> {
	const {repository} = round.store;
	const tips = remoteTips(round).map(({oid}) => oid);
	const notOnRemote = await readGraph(repository, commits, tips);
	const unfetchedTips = holdsSomethingBack(notOnRemote) ? await findUnfetchedTips(round) : [];
	if (unfetchedTips.length === 0) {
		return notOnRemote;
	}

	await fetchObjects(round.connection, unfetchedTips);
	return readGraph(repository, commits, tips);
}
