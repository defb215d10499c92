// Merges transcripts. Two clones that each ran an attempt hold different parts of its conversation, and output that
// starts the same and ends differently.
import {reaches, type Graph} from '../git/commands/graph.js';
import {readObjects} from '../git/objects/cat-file.js';
import {parseTree, type TreeEntry} from '../git/objects/formats.js';
import {loadAttempts} from '../store/lookup.js';
import {shortId} from '../store/refs/names.js';
import {
	idOf, planPush, planUpdate, type Round,
} from './round.js';

const maxFileSize = 32 * 1024 * 1024;

/** The lines that both begin with, then the rest of each. */
function mergeOutput(first: string, second: string): string {
	if (first.includes(second) || second.includes(first)) {
		return first.length >= second.length ? first : second;
	}

	const firstLines = first.split('\n');
	const secondLines = second.split('\n');
	const firstDifference = secondLines.findIndex((line, index) => line !== firstLines[index]);
	const restOfSecond = secondLines.slice(firstDifference).join('\n');
	return first.replace(/\n?$/u, '\n') + restOfSecond;
}

async function mergeFile({store, batch}: Round, ours: TreeEntry, theirs: TreeEntry): Promise<TreeEntry> {
	const [theirFile, ourFile] = await readObjects(store.repository, [theirs.oid, ours.oid], maxFileSize);
	if (theirFile?.type !== 'blob' || !theirFile.content) {
		return ours;
	}

	if (ours.name === 'output.log' && ourFile?.content) {
		const output = mergeOutput(theirFile.content.toString(), ourFile.content.toString());
		return {...ours, oid: batch.blob(output)};
	}

	// A part of a conversation only grows, so the longer copy is the later one.
	return theirFile.size > (ourFile?.size ?? 0) ? theirs : ours;
}

async function mergeTranscripts(round: Round, ref: string, ourTip: string, theirTip: string): Promise<string> {
	const {store, batch} = round;
	const parents = [ourTip, theirTip];
	const trees = await readObjects(store.repository, parents.map(tip => `${tip}^{tree}`), maxFileSize);
	const entries = trees.flatMap(tree => tree?.content ? parseTree(tree.oid, tree.content) : []);
	const merged = new Map<string, TreeEntry>();
	for (const entry of entries) {
		// This clone's entries come first, so a name that was seen before is the remote's copy of the same file.
		const ours = merged.get(entry.name);
		merged.set(entry.name, ours && ours.oid !== entry.oid ? await mergeFile(round, ours, entry) : entry);
	}

	return batch.commit({
		tree: batch.tree([...merged.values()]),
		parents,
		message: `Merge two transcripts of attempt ${shortId(idOf(ref))}`,
	});
}

/** The only tip, or the one that contains the other, or else a new merge of both. */
async function chooseTip(round: Round, ref: string, graph: Graph): Promise<string | undefined> {
	const ours = round.ours.get(ref);
	const theirs = round.theirs.get(ref);
	if (!ours || !theirs) {
		return ours ?? theirs;
	}

	const fastForward = [ours, theirs].find(tip => reaches(graph, tip, ours) && reaches(graph, tip, theirs));
	return fastForward ?? mergeTranscripts(round, ref, ours, theirs);
}

/** A command that took the user's stash entry may have printed it, so its transcript stays here with its code. */
async function idsWithStashedLines({store, ours, isSending}: Round, refs: readonly string[]): Promise<Set<string>> {
	const outgoing = isSending ? refs.filter(ref => ours.has(ref)) : [];
	const ids = outgoing.map(ref => idOf(ref)).filter(id => store.records.has(id));
	const {attempts} = await loadAttempts(store, ids, ({facts}) => facts.stashed !== undefined);
	return new Set(attempts.map(({id}) => id));
}

/** Plans what each of these refs becomes on both sides. `graph` has both sides' commits. */
export async function reconcileTranscripts(round: Round, refs: readonly string[], graph: Graph): Promise<void> {
	const privateIds = await idsWithStashedLines(round, refs);
	for (const ref of refs.filter(ref => !privateIds.has(idOf(ref)))) {
		const tips = [round.ours.get(ref), round.theirs.get(ref)].filter(tip => tip !== undefined);
		if (tips.some(tip => !graph.has(tip))) {
			round.skipped.push({ref, reason: 'is damaged: it is not a commit'});
			continue;
		}

		const tip = await chooseTip(round, ref, graph);
		planUpdate(round, ref, tip);
		planPush(round, ref, tip);
	}
}
