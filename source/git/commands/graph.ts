// Many questions about ancestry, answered from one walk.
import {gitLines, type Place} from '../run.js';
import {parseHistoryEntry, revisionsInput} from './history.js';

/** Parents by commit. */
export type Graph = ReadonlyMap<string, readonly string[]>;

/** The commits behind `tips` and not behind `excluded`, children first. Ids that this clone lacks are passed over. */
export async function readGraph(
	place: Place,
	tips: readonly string[],
	excluded: readonly string[] = [],
): Promise<Graph> {
	const graph = new Map<string, string[]>();
	if (tips.length === 0) {
		return graph;
	}

	const arguments_ = ['rev-list', '--date-order', '--parents', '--ignore-missing', '--stdin'];
	for (const line of await gitLines(place, arguments_, {input: revisionsInput(tips, excluded)})) {
		const {oid, parents} = parseHistoryEntry(line);
		graph.set(oid, parents);
	}

	return graph;
}

/** `tip` and its ancestors, as far as they are in the graph. */
export function * walkGraph(graph: Graph, tip: string): Generator<string> {
	// A set visits what is added to it during the loop.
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
