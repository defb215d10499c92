// Many questions about ancestry, answered from one walk.
import {gitLines, type Place} from '../run.js';

/** Parents by commit. */
export type Graph = ReadonlyMap<string, readonly string[]>;

const revisions = (tips: readonly string[], excluded: readonly string[]) => [...tips, ...excluded.map(oid => `^${oid}`), ''].join('\n');

/** The commits behind `tips` that are not behind `excluded`, children first. Ids that this clone lacks are passed over. */
export async function readGraph(place: Place, tips: readonly string[], excluded: readonly string[] = []): Promise<Graph> {
	const lines = tips.length === 0 ? [] : await gitLines(place, ['rev-list', '--date-order', '--parents', '--ignore-missing', '--stdin'], {input: revisions(tips, excluded)});
	return new Map(lines.map(line => {
		const [oid, ...parents] = line.split(' ');
		return [oid!, parents];
	}));
}

/** `tip` and its ancestors, as far as they are in the graph. */
export function * walkGraph(graph: Graph, tip: string): Generator<string> {
	const found = new Set([tip]);
	for (const oid of found) {
		const parents = graph.get(oid);
		if (parents) {
			yield oid;
			for (const parent of parents) {
				found.add(parent);
			}
		}
	}
}

export const reaches = (graph: Graph, tip: string, ancestor: string) => [...walkGraph(graph, tip)].includes(ancestor);

/** Every version of every file behind `tip` and not behind `excluded`. */
export const blobsBehind = async (place: Place, tip: string, excluded: readonly string[]) =>
	gitLines(place, ['rev-list', '--objects', '--no-object-names', '--filter=object:type=blob', '--filter-provided-objects', '--ignore-missing', '--stdin'], {input: revisions([tip], excluded)});
