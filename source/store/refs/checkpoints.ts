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
import {oidSchema} from '../records/event-data.js';
import {refName} from './names.js';

const maxSkippedFiles = 100;

/** The body of a checkpoint's commit message. */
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

export type Checkpoint = Details & {
	commit: string;
	tree: string;
	time: string;
	/** The commit of the checkpoint before this one. */
	previous: string | undefined;
};

export type CheckpointDraft = Omit<Details, 'number'> & {
	tree: string;
	/** Further commits to keep reachable, such as those that the agent reset away. */
	alsoKeep?: string[];
};

function toCheckpoint({oid, tree, parents, message, committer}: Commit): Checkpoint {
	const body = message.slice(message.indexOf('\n\n'));
	const details = parseJson(detailsSchema, body);
	if (!details) {
		throw new Failure(`Commit ${oid} is on a checkpoint ref but is not a checkpoint.`);
	}

	const seconds = Number.parseInt(committer.date, 10);
	return {
		...details,
		commit: oid,
		tree,
		previous: details.number > 1 ? parents[0] : undefined,
		time: new Date(seconds * 1000).toISOString(),
	};
}

export async function lastCheckpoint(repository: Repository, id: string): Promise<Checkpoint | undefined> {
	const [tip] = await readObjects(repository, [refName('checkpoints', id)]);
	if (!tip) {
		return undefined;
	}

	if (!tip.content) {
		throw new Error(`Git gave no content for checkpoint ${tip.oid}.`);
	}

	return toCheckpoint(parseCommit(tip.oid, tip.content));
}

/** Oldest first. */
export async function listCheckpoints(repository: Repository, id: string): Promise<Checkpoint[]> {
	const last = await lastCheckpoint(repository, id);
	if (!last) {
		return [];
	}

	const commits = await readCommits(repository, await firstParents(repository, last.commit, last.number));
	return commits.map(commit => toCheckpoint(commit)).toReversed();
}

/** Adds a checkpoint. If the last one has the same files, it is brought up to date instead and keeps its number. */
export async function addCheckpoint(
	repository: Repository,
	id: string,
	{tree, alsoKeep = [], ...draft}: CheckpointDraft,
): Promise<void> {
	await retryOnConflict(async () => {
		const last = await lastCheckpoint(repository, id);
		const skipped = draft.skipped.slice(0, maxSkippedFiles);
		const replaced = last?.tree === tree && last.base === draft.base ? last : undefined;
		const isUpToDate = replaced?.head === draft.head
			&& alsoKeep.length === 0
			&& skipped.every(file => replaced.skipped.includes(file));
		if (isUpToDate) {
			return;
		}

		const details: Details = {
			...draft,
			skipped,
			reason: replaced?.reason ?? draft.reason,
			number: replaced?.number ?? ((last?.number ?? 0) + 1),
		};
		const previous = replaced ? replaced.previous : last?.commit;
		const batch = new ObjectBatch(repository);
		const commit = batch.commit({
			tree,
			parents: [previous, details.head, ...alsoKeep, replaced?.commit].filter(oid => oid !== undefined),
			message: `Checkpoint ${details.number}\n\n${JSON.stringify(details)}`,
		});
		await batch.write();
		await updateRefs(repository, [{ref: refName('checkpoints', id), to: commit, from: last?.commit}]);
	});
}
