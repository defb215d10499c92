import {readObjects} from '../objects/cat-file.js';
import {git, type Place} from '../run.js';
import {readGraph} from './graph.js';

/** Those of these ids that name a commit which this repository has. */
export async function presentCommits(place: Place, oids: Iterable<string>): Promise<Set<string>> {
	const objects = await readObjects(place, [...new Set(oids)], 0);
	return new Set(objects.flatMap(object => object?.type === 'commit' ? [object.oid] : []));
}

/** An ancestor of all these commits, if they have one. It is quickest with the newest first. */
export async function commonAncestor(place: Place, commits: readonly string[]): Promise<string | undefined> {
	let found = commits[0];
	for (let start = 1; found !== undefined && start < commits.length; start += 1000) {
		found = await git(place, ['merge-base', '--octopus', found, ...commits.slice(start, start + 1000)], {allow: [1]}) || undefined;
	}

	return found;
}

export type Ancestry = (ancestor: string, descendant: string) => boolean;

/** Answers, without starting git again, whether one of these commits is or comes before another. All must be present. */
export async function readAncestry(place: Place, commits: readonly string[]): Promise<Ancestry> {
	const floor = await commonAncestor(place, commits);
	const graph = await readGraph(place, commits, floor ? [floor] : []);
	const order = new Map([...graph.keys()].map((oid, index) => [oid, index]));
	return (ancestor, descendant) => {
		const limit = order.get(ancestor);
		if (limit === undefined) {
			return ancestor === floor;
		}

		// A set visits what is added to it during the loop. Nothing listed after the ancestor can lead to it.
		const reached = new Set([descendant]);
		for (const oid of reached) {
			for (const parent of graph.get(oid) ?? []) {
				if ((order.get(parent) ?? Number.POSITIVE_INFINITY) <= limit) {
					reached.add(parent);
				}
			}
		}

		return reached.has(ancestor);
	};
}
