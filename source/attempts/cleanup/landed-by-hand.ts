import {changedEntries} from '../../git/diff.js';
import {isAncestor} from '../../git/history.js';
import {commitsTouching, patchIds} from '../../git/patch-id.js';
import type {Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';

const maxCommits = 500;
const maxPaths = 50;

/** The commit of the main checkout's branch that holds the attempt's whole change, merged, squashed or picked with plain git. */
export async function findLandingByHand({mainRoot, commonDirectory}: Repository, {base, head = base}: Attempt): Promise<string | undefined> {
	const main = {root: mainRoot, gitDirectory: commonDirectory};
	const changes = await changedEntries(main, base, head);
	if (changes.length === 0) {
		return undefined;
	}

	if (await isAncestor(main, head, 'HEAD')) {
		return head;
	}

	const candidates = await commitsTouching(main, base, changes.slice(0, maxPaths).map(change => change.path), maxCommits);
	if (candidates.length === 0) {
		return undefined;
	}

	const [own, theirs] = await Promise.all([patchIds(main, [{commit: head, from: base}]), patchIds(main, candidates.map(commit => ({commit})))]);
	return [...theirs].find(([, id]) => id === own.get(head))?.[0];
}
