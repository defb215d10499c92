import * as v from 'valibot';
import {ownerSchema} from '../../system/process/owner.js';
import {
	changeSchema, evidenceSchema, linkSchema, oidSchema, usageSchema,
} from './event-data.js';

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

const bookmarkSchema = v.object({
	offset: v.number(),
	restart: v.number(),
	time: v.number(),
	memory: v.record(v.string(), v.union([v.string(), v.number(), v.boolean()])),
});

/** How far a conversation in one of the user's checkouts has been read. */
const inPlaceSchema = v.object({
	conversation: v.string(),
	/** The top of the checkout that it last edited, and the folder that it last worked in. */
	root: v.string(),
	folder: v.string(),
	/** By the key of each of its transcripts. */
	bookmarks: v.record(v.string(), bookmarkSchema),
	/** The last few counts of tokens, by key, since agents repeat them. */
	counted: v.array(v.tuple([v.string(), usageSchema])),
	/** When each turn began, and when the last thing happened, in milliseconds. */
	turnTimes: v.array(v.number()),
	lastTime: v.number(),
	isMidTurn: v.boolean(),
	editCount: v.number(),
	lastEditTime: v.number(),
	/** The commits that the agent itself made, whoever wrote their lines. */
	typedCommits: v.array(oidSchema),
	/** Our hooks in the agent have seen its tool calls. */
	isHooked: v.optional(v.boolean()),
});

export type InPlace = v.InferOutput<typeof inPlaceSchema>;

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
	/** Its record is under `refs/ait-local/private/`, where no push finds it. */
	isPrivate: v.optional(v.boolean()),
	/** It was imported, or began before `init`. Nothing of it is shared until `import --share`. */
	isHeld: v.optional(v.boolean()),
	/** The tool that it was imported from, unless that is its agent. */
	source: v.optional(v.string()),
	inPlace: v.optional(inPlaceSchema),
	/** What the next run is told of a rewind: the turns that lost lines by it. */
	rewound: v.optional(v.object({turns: v.array(v.number())})),
	/** The decision made in this clone, and when. */
	decision: v.optional(v.object({kind: v.string(), time: v.string()})),
	/** Links that this clone inferred and has not published. `clock` is the record's at the time. */
	inferred: v.optional(v.array(v.object({
		id: v.string(),
		clock: v.number(),
		time: v.string(),
		data: linkSchema,
	}))),
	/** Oldest first. `refs/ait-local/evidence` keeps their blobs. */
	evidence: v.optional(v.array(evidenceSchema)),
	/** It started from a pull request's head in somebody's fork, so its workspace gets no ignored file. */
	isFromFork: v.optional(v.boolean()),
	/** Cleanup has dropped the code of this discarded attempt. */
	isExpired: v.optional(v.boolean()),
});

export type Facts = v.InferOutput<typeof factsSchema>;
