// The types of event in an attempt's record, and the `data` that each carries. docs/storage.md gives their effects.
import * as v from 'valibot';
import {anyPath, prose} from './prose.js';

export const oidSchema = v.pipe(v.string(), v.regex(/^(?:[\da-f]{40}|[\da-f]{64})$/u));

export const wholeNumber = v.pipe(v.number(), v.safeInteger(), v.minValue(0));

const fileSchema = v.object({
	path: v.string(),
	status: v.string(),
	previousPath: v.optional(v.string()),
	additions: v.optional(wholeNumber),
	deletions: v.optional(wholeNumber),
});

const flawSchema = v.object({
	/** `unfinished`, `markers` or `gitlink`. */
	kind: v.string(),
	/** The git command that was left unfinished. */
	operation: v.optional(v.string()),
	paths: v.array(v.string()),
});

export const changeSchema = v.object({
	base: oidSchema,
	head: oidSchema,
	/** The attempt's own commits, oldest first. */
	commits: v.array(oidSchema),
	/** Those of `commits` that were cherry-picked. Their originals are somebody else's. */
	picked: v.optional(v.array(oidSchema)),
	/** The commit that holds what the user's commit hooks changed. It is the attempt's, but not the agent's. */
	hookCommit: v.optional(oidSchema),
	files: v.array(fileSchema),
	/** How many more files changed than `files` lists. */
	omittedFiles: v.optional(wholeNumber),
	/** The lines of those files. Older records lack it. */
	omittedLines: v.optional(v.object({additions: wholeNumber, deletions: wholeNumber})),
	/** Changed files that the attempt's scope does not cover. */
	outOfScope: v.optional(v.array(v.string())),
	/** What shows that the change is not finished. */
	flaws: v.optional(v.array(flawSchema)),
});

const checkSchema = v.object({
	command: prose,
	passed: v.boolean(),
	exitCode: v.optional(v.number()),
	/** It failed without these files, which no commit holds. */
	reliesOn: v.optional(v.array(v.string())),
});

export const usageSchema = v.object({
	inputTokens: v.optional(wholeNumber),
	cachedTokens: v.optional(wholeNumber),
	outputTokens: v.optional(wholeNumber),
	costUsd: v.optional(v.pipe(v.number(), v.minValue(0))),
});

const conversationSchema = v.object({
	/** Names this stretch of the conversation, usually one run. A later event for the same part replaces this one. */
	part: v.string(),
	agent: v.string(),
	/** The agent's own id for it. */
	conversation: v.optional(v.string()),
	model: v.optional(v.string()),
	prompts: v.array(prose),
	answer: v.optional(prose),
	/** The number of its first turn, if that does not follow from the parts before it. */
	firstTurn: v.optional(wholeNumber),
	/** One for each turn, if it has several. */
	turns: v.optional(v.array(v.object({answer: v.optional(prose)}))),
	usage: v.optional(usageSchema),
	toolCalls: wholeNumber,
	/** The tools that the agent called and was not allowed to use. */
	refusedTools: v.optional(v.array(v.string())),
	filesRead: v.array(anyPath),
	filesWritten: v.array(anyPath),
	commands: v.array(prose),
});

const lineNumber = v.pipe(wholeNumber, v.minValue(1));

/** The first line and the last. */
const lineRangeSchema = v.tuple([lineNumber, lineNumber]);

/** `turns` has the turn that wrote each range. The turn 0 stands for a person. */
const fileLinesSchema = v.object({
	path: v.string(),
	ranges: v.array(lineRangeSchema),
	turns: v.optional(v.array(wholeNumber)),
});

/** Which turn wrote each line that a commit adds. `turn` is for those that `lines` does not list. */
const attributionSchema = v.object({
	commit: oidSchema,
	turn: v.optional(wholeNumber),
	lines: v.array(fileLinesSchema),
});

export const linkSchema = v.object({
	commit: oidSchema,
	/** The attempt's head at the time. */
	head: oidSchema,
	/** How much of that head's change a branch holds as of this commit: `all`, `most`, or if absent only some. */
	holds: v.optional(v.string()),
	/** The attempt's lines in the commit's version of each file. Absent if the whole commit is its work. */
	lines: v.optional(v.array(fileLinesSchema)),
});

const taskSchema = v.object({
	/** The same for this task of this list each time that the list is run. */
	key: v.string(),
	number: wholeNumber,
	/** The attempts whose results it starts from. */
	after: v.array(v.string()),
});

const reviewSchema = v.object({
	head: oidSchema,
	agent: v.string(),
	/** Anything but `approved` is no approval. */
	verdict: v.string(),
	findings: v.array(prose),
});

const lineCommentSchema = v.object({
	path: v.string(),
	line: lineNumber,
	/** The commit or tree whose file has that line. The line's own text is not stored, since code may be withheld. */
	version: oidSchema,
	/** The attempt removes the line, so `version` is the code before its change. */
	isRemoved: v.optional(v.boolean()),
	/** An empty text withdraws the open comments on the line. */
	text: prose,
});

export const evidenceSchema = v.object({
	/** A picture's file name, or a check's command. */
	name: prose,
	/** `screenshot` or `check`. */
	kind: v.string(),
	/** The commit whose code it was taken of. */
	head: oidSchema,
	/** That commit's tree, while the run in which it was taken goes on. */
	tree: v.optional(oidSchema),
	blob: oidSchema,
	time: v.string(),
	passed: v.optional(v.boolean()),
});

/** By type of event. */
export const payloadSchemas = {
	created: v.object({
		intent: v.object({id: v.string(), title: prose}),
		/** What a person may call it in place of its id. */
		name: v.optional(prose),
		agent: v.string(),
		command: v.array(prose),
		prompt: v.optional(prose),
		model: v.optional(v.string()),
		base: oidSchema,
		/** The subfolder that the command ran in. */
		directory: v.optional(v.string()),
		/** The base is a snapshot of uncommitted work. */
		dirty: v.optional(v.boolean()),
		/** The agent worked in one of the user's own checkouts. */
		unwrapped: v.optional(v.boolean()),
		/** Globs of the files that it owns. */
		scope: v.optional(v.array(v.string())),
		task: v.optional(taskSchema),
		/** The address of the issue that it is to close. */
		issue: v.optional(v.string()),
	}),
	/** Empty for the first run. A resumed one says what was asked this time. */
	started: v.object({
		agent: v.optional(v.string()),
		command: v.optional(v.array(prose)),
		prompt: v.optional(prose),
		model: v.optional(v.string()),
	}),
	conversation: conversationSchema,
	/** Names an intent whose first prompt was not known at the start. */
	titled: v.object({title: prose}),
	captured: changeSchema,
	ended: v.object({
		status: v.string(),
		exitCode: v.optional(v.number()),
		signal: v.optional(v.string()),
		reason: v.optional(prose),
	}),
	/** What the hand-off of this run recalled. */
	briefed: v.object({sources: v.array(v.object({kind: v.string(), id: v.string()}))}),
	commented: v.object({text: prose}),
	'line-commented': lineCommentSchema,
	/** The ids of the line comments that a run was given. */
	'comments-sent': v.object({comments: v.array(v.string())}),
	reviewed: reviewSchema,
	escalated: v.object({reason: prose}),
	proposed: v.object({url: v.string(), branch: v.string(), draft: v.boolean()}),
	/** Replaces the attempts that a task starts from, when one of them was run anew. */
	replanned: v.object({after: v.array(v.string())}),
	checked: v.object({head: oidSchema, checks: v.array(checkSchema)}),
	/** The blobs are in the record's tree. */
	'evidence-shared': v.object({items: v.array(evidenceSchema)}),
	applied: v.object({
		/** The attempt's head at the time. */
		head: oidSchema,
		branch: v.optional(v.string()),
		/** The commits that landed. None, if the change went to the files alone or was there already. */
		commits: v.array(oidSchema),
	}),
	/** Some of its change landed. That decides nothing. */
	'partly-applied': v.object({
		head: oidSchema,
		/** A commit that has the attempt's code as far as it has landed. What is left is the change from there. */
		taken: oidSchema,
		branch: v.optional(v.string()),
		commits: v.array(oidSchema),
	}),
	linked: linkSchema,
	attributed: attributionSchema,
	/** These turns were taken back in the checkout. */
	rewound: v.object({turns: v.array(wholeNumber)}),
	unapplied: v.object({event: v.string()}),
	discarded: v.object({reason: v.optional(prose)}),
	recovered: v.object({}),
};

export const eventTypes = Object.keys(payloadSchemas);

export type Payloads = {[Type in keyof typeof payloadSchemas]: v.InferOutput<typeof payloadSchemas[Type]>};

export type Attribution = v.InferOutput<typeof attributionSchema>;
export type FileLines = v.InferOutput<typeof fileLinesSchema>;
export type Change = v.InferOutput<typeof changeSchema>;
export type Check = v.InferOutput<typeof checkSchema>;
export type Conversation = v.InferOutput<typeof conversationSchema>;
export type Evidence = v.InferOutput<typeof evidenceSchema>;
export type Flaw = v.InferOutput<typeof flawSchema>;
export type CommentOnLine = v.InferOutput<typeof lineCommentSchema>;
export type Link = v.InferOutput<typeof linkSchema>;
export type Usage = v.InferOutput<typeof usageSchema>;
export type Creation = Payloads['created'];
export type Ending = Payloads['ended'];
export type Review = Payloads['reviewed'];
export type PullRequest = Payloads['proposed'];
export type ContextSource = Payloads['briefed']['sources'][number];

/** What happened. The store adds the rest of the event. An `id` or a `time` is given only if it is known already. */
export type EventDraft = {
	[Type in keyof Payloads]: {type: Type; data: Payloads[Type]; id?: string; time?: string};
}[keyof Payloads];
