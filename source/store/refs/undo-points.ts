// An undo point says how to reverse one decision. A landing is written under `pending` before the checkout is touched
// and moves to `undo` when it is done, so the same point also lets the next command finish or reverse a cut-off one.
import * as v from 'valibot';
import {listRefs, type RefUpdate} from '../../git/commands/refs.js';
import type {ObjectBatch} from '../../git/objects/batch.js';
import {readObjects} from '../../git/objects/cat-file.js';
import {modes} from '../../git/objects/formats.js';
import type {Repository} from '../../git/repository.js';
import {parseJson} from '../../system/text/json.js';
import {oidSchema} from '../records/event-data.js';
import {refsOfKind} from './listing.js';
import {prefixes, refName} from './names.js';

const pointFile = 'undo.json';

const treePairSchema = v.object({from: oidSchema, to: oidSchema});

/** A change to a checkout, as trees: one pair for its index and one for its files. */
const transitionSchema = v.object({index: treePairSchema, files: treePairSchema});

const moveSchema = v.object({
	/** A branch, or `HEAD` when that is detached. */
	ref: v.string(),
	/** Absent where the branch does not exist. */
	from: v.optional(oidSchema),
	to: v.optional(oidSchema),
	/** The checkout that follows, by its git folder relative to the common one. */
	checkout: v.optional(v.object({gitDirectory: v.string(), transition: transitionSchema})),
});

const codeSchema = v.object({base: oidSchema, head: oidSchema});

const sharedFields = {id: v.string(), attempt: v.string(), time: v.string()};

const pointSchema = v.variant('kind', [
	v.object({
		...sharedFields,
		kind: v.picklist(['apply', 'promote']),
		move: moveSchema,
		head: oidSchema,
		commits: v.array(oidSchema),
		/** The attempt's code before it took in what the commit hooks changed. */
		beforeHooks: v.optional(codeSchema),
	}),
	v.object({
		...sharedFields,
		kind: v.literal('apply-part'),
		move: moveSchema,
		head: oidSchema,
		taken: oidSchema,
		commits: v.array(oidSchema),
	}),
	v.object({
		...sharedFields,
		kind: v.literal('undo'),
		move: moveSchema,
		undoes: v.string(),
	}),
	v.object({
		...sharedFields, kind: v.literal('take-back'), move: moveSchema, turns: v.array(v.number()),
	}),
	v.object({...sharedFields, kind: v.literal('discard')}),
	v.object({
		...sharedFields,
		kind: v.literal('rewind'),
		before: codeSchema,
		after: oidSchema,
	}),
]);

export type Transition = v.InferOutput<typeof transitionSchema>;
export type Move = v.InferOutput<typeof moveSchema>;
export type UndoPoint = v.InferOutput<typeof pointSchema>;
export type MovePoint = Extract<UndoPoint, {move: Move}>;
export type Stored<Point> = Point & {commit: string};

/** The point's commit keeps alive every commit and tree that it names. */
export function commitUndoPoint(batch: ObjectBatch, point: UndoPoint): string {
	const move = 'move' in point ? point.move : undefined;
	const {index, files} = move?.checkout?.transition ?? {};
	const trees = [index?.from, index?.to, files?.from, files?.to].filter(oid => oid !== undefined);
	const subtrees = [...new Set(trees)].map(oid => ({mode: modes.tree, name: oid, oid}));
	const headBeforeRewind = point.kind === 'rewind' ? point.before.head : undefined;
	const headBeforeHooks = 'beforeHooks' in point ? point.beforeHooks?.head : undefined;
	const taken = point.kind === 'apply-part' && point.taken !== move?.to ? point.taken : undefined;
	return batch.commit({
		tree: batch.files({[pointFile]: JSON.stringify(point)}, subtrees),
		parents: [move?.from, move?.to, headBeforeRewind, headBeforeHooks, taken].filter(oid => oid !== undefined),
		message: `Undo point: ${point.kind}`,
	});
}

export function saveUndoPoint(batch: ObjectBatch, point: UndoPoint): RefUpdate {
	return {ref: refName('undo', point.id), to: commitUndoPoint(batch, point), from: undefined};
}

export function dropUndoPoint({id, commit}: Stored<UndoPoint>): RefUpdate {
	return {ref: refName('undo', id), to: undefined, from: commit};
}

/** Newest first. A point of a kind that this version does not know is left alone. */
export async function listUndoPoints(
	repository: Repository,
	kind: 'undo' | 'pending',
): Promise<Array<Stored<UndoPoint>>> {
	const refs = await listRefs(repository, [prefixes[kind]]);
	const commits = [...refsOfKind(refs, kind).values()].toReversed();
	const files = await readObjects(repository, commits.map(commit => `${commit}:${pointFile}`));
	return commits.flatMap((commit, index) => {
		const point = parseJson(pointSchema, files[index]?.content?.toString());
		return point ? [{...point, commit}] : [];
	});
}
