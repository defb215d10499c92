import {readObjects} from '../objects/cat-file.js';
import type {Place} from '../run.js';
import {readGraph} from './graph.js';
import {commonAncestor} from './merge-base.js';

/** Those of these ids that name a commit which this repository has. */
export async function presentCommits(place: Place, oids: Iterable<string>): Promise<Set<string>> {
	const objects = await readObjects(place, [...new Set(oids)], 0);
	return new Set(objects.flatMap(object => object?.type === 'commit' ? [object.oid] : []));
}

export type Ancestry = (ancestor: string, descendant: string) => boolean;

/**
Returns a function that tells, without starting git again, whether one of these commits is or comes before another.
All must be present.
*/
export async function readAncestry(place: Place, commits: readonly string[]): Promise<Ancestry> {
	const base = await commonAncestor(place, commits);
	const graph = await readGraph(place, commits, base ? [base] : []);
	// Children come first, so a commit's ancestors all have later positions.
	const positions = new Map([...graph.keys()].map((oid, index) => [oid, index]));
	return (ancestor, descendant) => {
		const ancestorPosition = positions.get(ancestor);
		if (ancestorPosition === undefined) {
			return ancestor === base;
		}

		// A set visits what is added to it during the loop. Nothing listed after the ancestor can lead to it.
		const reached = new Set([descendant]);
		for (const oid of reached) {
			for (const parent of graph.get(oid) ?? []) {
				if ((positions.get(parent) ?? Number.POSITIVE_INFINITY) <= ancestorPosition) {
					reached.add(parent);
				}
			}
		}

		return reached.has(ancestor);
	};
}
