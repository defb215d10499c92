// Two clones that each ran an attempt hold different parts of its conversation, and different ends of its output.
import {reaches, type Graph} from '../git/commands/graph.js';
import {readObjects} from '../git/objects/cat-file.js';
import {parseTree, type TreeEntry} from '../git/objects/formats.js';
import {shortId} from '../store/refs/names.js';
import {
	idOf, setOurs, setTheirs, type Round,
} from './round.js';

const maxFileSize = 32 * 1024 * 1024;

/** The lines that both begin with, then the rest of each. */
function joinOutput(first: string, second: string): string {
	if (first.includes(second) || second.includes(first)) {
		return first.length >= second.length ? first : second;
	}

	const [firstLines, secondLines] = [first.split('\n'), second.split('\n')];
	const shared = secondLines.findIndex((line, index) => line !== firstLines[index]);
	return first.replace(/\n?$/u, '\n') + secondLines.slice(shared).join('\n');
}

async function joinFiles({store, batch}: Round, theirs: TreeEntry, ours: TreeEntry): Promise<TreeEntry> {
	const [first, second] = await readObjects(store.repository, [theirs.oid, ours.oid], maxFileSize);
	if (ours.name === 'output.log' && first?.type === 'blob' && first.content && second?.content) {
		return {...ours, oid: batch.blob(joinOutput(first.content.toString(), second.content.toString()))};
	}

	// A later reading of one part of a conversation is the longer.
	return first?.type === 'blob' && first.content && first.size > (second?.size ?? 0) ? theirs : ours;
}

async function join(round: Round, ref: string, tips: [ours: string, theirs: string]): Promise<string> {
	const trees = await readObjects(round.store.repository, tips.map(tip => `${tip}^{tree}`), maxFileSize);
	const entries = new Map<string, TreeEntry>();
	for (const entry of trees.flatMap(tree => tree?.content ? parseTree(tree.oid, tree.content) : [])) {
		const ours = entries.get(entry.name);
		entries.set(entry.name, ours && ours.oid !== entry.oid ? await joinFiles(round, entry, ours) : entry);
	}

	return round.batch.commit({tree: round.batch.tree([...entries.values()]), parents: tips, message: `Merge two transcripts of attempt ${shortId(idOf(ref))}`});
}

export async function reconcileTranscripts(round: Round, refs: readonly string[], graph: Graph): Promise<void> {
	for (const ref of refs) {
		const [ours, theirs] = [round.ours.get(ref), round.theirs.get(ref)];
		if ([ours, theirs].some(tip => tip !== undefined && !graph.has(tip))) {
			round.skipped.push({ref, reason: 'is damaged: it is not a commit'});
			continue;
		}

		const latest = ours && theirs ? [ours, theirs].find(tip => reaches(graph, tip, ours) && reaches(graph, tip, theirs)) : ours ?? theirs;
		const tip = latest ?? await join(round, ref, [ours!, theirs!]);
		setOurs(round, ref, tip);
		setTheirs(round, ref, tip);
	}
}
