// An attempt's checkpoints are a chain of private commits. Each has the workspace's files as its tree, the checkpoint
// before it as first parent, and as further parents whatever else must stay reachable, starting with HEAD.
import * as v from 'valibot';
import {firstParents} from '../../git/commands/history.js';
import {retryOnConflict, updateRefs} from '../../git/commands/refs.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {readCommits, readObjects} from '../../git/objects/cat-file.js';
import {parseCommit, type Commit} from '../../git/objects/formats.js';
import type {Repository} from '../../git/repository.js';
import {Failure} from '../../system/failure.js';
import {parseJson} from '../../system/text/json.js';
import {oidSchema} from '../records/events.js';
import {refName} from './names.js';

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

export type Checkpoint = Details & {commit: string; tree: string; time: string; previous: string | undefined};

export type CheckpointDraft = Omit<Details, 'number'> & {tree: string; alsoKeep?: string[]};

function toCheckpoint({oid, tree, parents, message, committer}: Commit): Checkpoint {
	const details = parseJson(detailsSchema, message.slice(message.indexOf('\n\n')));
	if (!details) {
		throw new Failure(`Commit ${oid} is on a checkpoint ref but is not a checkpoint.`);
	}

	return {
		...details, commit: oid, tree, previous: details.number > 1 ? parents[0] : undefined, time: new Date(Number.parseInt(committer.date, 10) * 1000).toISOString(),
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

/** Adds a checkpoint. If the last one has the same files, it is brought up to date instead and keeps its number. */
export async function addCheckpoint(repository: Repository, id: string, {tree, alsoKeep = [], ...draft}: CheckpointDraft): Promise<void> {
	await retryOnConflict(async () => {
		const last = await lastCheckpoint(repository, id);
		const skipped = draft.skipped.slice(0, 100);
		const same = last?.tree === tree && last.base === draft.base ? last : undefined;
		if (same?.head === draft.head && alsoKeep.length === 0 && skipped.every(file => same.skipped.includes(file))) {
			return;
		}

		const details: Details = {
			...draft, skipped, reason: same?.reason ?? draft.reason, number: (last?.number ?? 0) + (same ? 0 : 1),
		};
		const batch = new ObjectBatch(repository);
		const commit = batch.commit({
			tree,
			parents: [same ? same.previous : last?.commit, details.head, ...alsoKeep, same?.commit].filter(oid => oid !== undefined),
			message: `Checkpoint ${details.number}\n\n${JSON.stringify(details)}`,
		});
		await batch.write();
		await updateRefs(repository, [{ref: refName('checkpoints', id), to: commit, from: last?.commit}]);
	});
}
