import * as v from 'valibot';
import {ownerSchema} from '../../system/process/owner.js';
import {changeSchema, linkSchema, oidSchema} from './event-data.js';

/** A change, during a run, to something that all worktrees share. It holds no secret value. */
const sharedChangeSchema = v.object({
	/** `stash`, `config`, `hook` or `branch`. */
	kind: v.string(),
	/** The entry's message, the setting's key, the hook's path or the branch's name. */
	name: v.string(),
	/** `added`, `changed` or `removed`. */
	action: v.string(),
	/** The run's command is known to have done it. Otherwise it may have been anyone. */
	isByCommand: v.boolean(),
	/** The stash entry, or where the branch was. */
	commit: v.optional(oidSchema),
	/** A shell command that reverses it. It is only ever shown. */
	undo: v.optional(v.string()),
});

export type SharedChange = v.InferOutput<typeof sharedChangeSchema>;

/**
What only this clone knows of an attempt. Only these facts, never a fetched event, can lead to deleting or running
anything.
*/
export const factsSchema = v.looseObject({
	/** The attempt was started in this clone. */
	isOwn: v.optional(v.boolean()),
	/** The process that is running it. */
	owner: v.optional(ownerSchema),
	/** `path` is relative to the main checkout when inside it, so that the repository can move. */
	workspace: v.optional(v.object({path: v.string()})),
	/** The code that this clone last saved, which `refs/ait-local/code` holds. */
	code: v.optional(v.object({base: oidSchema, head: oidSchema})),
	/** The commits so far, while the command runs. */
	progress: v.optional(changeSchema),
	/** Other people's commits that the code rests on, its bases included. */
	foundations: v.optional(v.array(oidSchema)),
	/** Why the code has no shared ref. */
	withheld: v.optional(v.string()),
	/** Files in which the scanner found a secret. */
	secrets: v.optional(v.array(v.string())),
	/** Other people's stash entries whose lines are in the code. `isGone` if the stash no longer had the entry. */
	stashed: v.optional(v.array(v.object({commit: oidSchema, message: v.string(), isGone: v.boolean()}))),
	/** What changed during its runs in the stash, config, hooks and branches, oldest first. */
	sharedChanges: v.optional(v.array(sharedChangeSchema)),
	/** The branches that its runs made. */
	ownBranches: v.optional(v.array(v.string())),
	/** Files in the workspace that are in no commit: too large, unreadable, or repositories of their own. */
	skipped: v.optional(v.array(v.string())),
	/** A rebase that has stopped on a conflict in the workspace. */
	rebase: v.optional(v.object({onto: oidSchema})),
	/** How to find the transcript of the run that is under way. `directory` is relative to the workspace. */
	agentRun: v.optional(v.object({
		agent: v.string(),
		part: v.string(),
		since: v.number(),
		directory: v.string(),
		notes: v.record(v.string(), v.string()),
	})),
	/** The conversations that agents on this machine hold, oldest first. Only these are ever resumed. */
	conversations: v.optional(v.array(v.object({agent: v.string(), id: v.string()}))),
	/** The intent's title is a stand-in, until the first prompt is known. */
	isUntitled: v.optional(v.boolean()),
	/** For an agent that committed in the user's checkout: its conversation, and the `part` that it is stored as. */
	unwrapped: v.optional(v.object({conversation: v.optional(v.string()), part: v.string()})),
	/** The decision made in this clone, and when. */
	decision: v.optional(v.object({kind: v.string(), time: v.string()})),
	/** Links that this clone inferred and has not published. `clock` is the record's at the time. */
	inferred: v.optional(v.array(v.object({
		id: v.string(),
		clock: v.number(),
		time: v.string(),
		data: linkSchema,
	}))),
	/** Cleanup has dropped the code of this discarded attempt. */
	isExpired: v.optional(v.boolean()),
});

export type Facts = v.InferOutput<typeof factsSchema>;
