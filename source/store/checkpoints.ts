// An attempt's checkpoints are a chain of private commits. Each has the workspace's files as its tree, the checkpoint
// before it as first parent, and as further parents whatever else must stay reachable, starting with HEAD.
import * as v from 'valibot';
import {readCommits, readObjects} from '../git/cat-file.js';
import {firstParents} from '../git/history.js';
import {ObjectBatch} from '../git/object-batch.js';
import {parseCommit, type Commit} from '../git/objects.js';
import {retryOnConflict, updateRefs} from '../git/refs.js';
import type {Repository} from '../git/repository.js';
import {Failure} from '../system/failure.js';
import {parseJson} from '../system/json.js';
import {oidSchema} from './events.js';
import {refName} from './ref-names.js';

const detailsSchema = v.object({
	number: v.pipe(v.number(), v.safeInteger(), v.minValue(1)),
	reason: v.string(),
	base: oidSchema,
	/** The workspace's HEAD at the time. */
	head: oidSchema,
	/** Files that are on disk only. */
	skipped: v.array(v.string()),
});

type Details = v.InferOutput<typeof detailsSchema>;

export type Checkpoint = Details & {commit: string; tree: string; time: string};

export type CheckpointDraft = Omit<Details, 'number'> & {tree: string; alsoKeep?: string[]};

function toCheckpoint({oid, tree, message, committer}: Commit): Checkpoint {
	const details = parseJson(detailsSchema, message.slice(message.indexOf('\n\n')));
	if (!details) {
		throw new Failure(`Commit ${oid} is on a checkpoint ref but is not a checkpoint.`);
	}

	return {
		...details, commit: oid, tree, time: new Date(Number.parseInt(committer.date, 10) * 1000).toISOString(),
	};
}

export async function lastCheckpoint(repository: Repository, id: string): Promise<Checkpoint | undefined> {
	const [tip] = await readObjects(repository, [refName('checkpoints', id)]);
	return tip && toCheckpoint(parseCommit(tip.oid, tip.content!));
}

/** Oldest first. */
export async function listCheckpoints(repository: Repository, id: string): Promise<Checkpoint[]> {
	const last = await lastCheckpoint(repository, id);
	const commits = last ? await readCommits(repository, await firstParents(repository, last.commit, last.number)) : [];
	return commits.map(commit => toCheckpoint(commit)).toReversed();
}

/** Adds a checkpoint, unless the last one holds all of it already. */
export async function addCheckpoint(repository: Repository, id: string, {tree, alsoKeep = [], ...details}: CheckpointDraft): Promise<void> {
	await retryOnConflict(async () => {
		const last = await lastCheckpoint(repository, id);
		if (last?.tree === tree && last.base === details.base && alsoKeep.length === 0) {
			return;
		}

		const number = (last?.number ?? 0) + 1;
		const batch = new ObjectBatch(repository);
		const commit = batch.commit({
			tree,
			parents: [...(last ? [last.commit] : []), details.head, ...alsoKeep],
			message: `Checkpoint ${number}\n\n${JSON.stringify({number, ...details, skipped: details.skipped.slice(0, 100)})}`,
		});
		await batch.write();
		await updateRefs(repository, [{ref: refName('checkpoints', id), to: commit, from: last?.commit}]);
	});
}
