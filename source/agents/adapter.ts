// An adapter is what git-ait needs to know of a coding agent. It writes nothing into the repository or the agent's
// settings, and never adds a flag that loosens its sandbox, permissions or approvals.
//
//   registry.ts            lists the adapters, and finds the one for a name or a command
//   command-line.ts        parses any agent's command line, given a table of its options
//   path-rules.ts          finds what a rule on an absolute path misses in a workspace
//   transcripts/           what reading any agent's transcripts takes
//   AGENT/adapter.ts       ties one agent together, and hands it the attempt's context
//   AGENT/command-line.ts  its options, and the commands that start and resume it
//   AGENT/transcript.ts    turns what it wrote down into entries; transcript-files.ts finds where that is
//   AGENT/hooks.ts         where it takes hooks, in the form that hooks.ts describes
import type {Environment} from '../system/process/environment.js';
import type {AgentHooks} from './hooks.js';

/** `inputTokens` is all input; `cachedTokens` is the part of it that was read from cache. Unknown is absent. */
export type Usage = {inputTokens?: number; cachedTokens?: number; outputTokens?: number; costUsd?: number};

/** What a file tool did to a file, in the most exact form that the transcript has. */
export type FileEdit
	/** `null` means that there was no such file. What it held before may not be known. */
	= | {form: 'whole'; before: string | null | undefined; after: string | null}
	/** Hunks, as in a unified diff. */
		| {form: 'patch'; patch: string}
		| {form: 'replace'; from: string; to: string; isEverywhere?: boolean};

/** Why a tool call did nothing. */
export type Setback = 'refused' | 'failed';

/**
One thing that happened in a conversation. Text is decoded, and not yet redacted. Paths are as the agent gave them.
*/
export type Entry
	= | {kind: 'conversation'; id: string}
	/** The main agent's model. The last one counts. */
		| {kind: 'model'; name: string}
		| {kind: 'prompt'; text: string}
	/** What the main agent said. The last one is its final answer. */
		| {kind: 'answer'; text: string}
		| {kind: 'tool'; name: string; reads?: string[]; writes?: string[]; command?: string; setback?: Setback}
	/** An edit that succeeded. */
		| {kind: 'edit'; path: string; edit: FileEdit}
	/** The agent works in this folder from here on. */
		| {kind: 'folder'; path: string}
	/** What follows happened at this time, in milliseconds. */
		| {kind: 'time'; time: number}
	/** The agent has finished its turn, or was interrupted. */
		| {kind: 'end'}
	/** Agents repeat their counts. Of those with one `key`, only the last is counted. */
		| {kind: 'usage'; key: string; usage: Usage};

/** The entries of one line of a transcript. */
export type Timed = {time: number; entries: Entry[]};

/** What a reader has to know of the lines before. It is stored, so it never holds anything that was said. */
export type Memory = Record<string, string | number | boolean>;

/** How far a transcript has been read. Reading starts again at `restart`, and is silent up to `offset`. */
export type Bookmark = {offset: number; restart: number; time: number; memory: Memory};

export type Identity = {
	/** For a subagent, that of the agent that started it. */
	conversation: string;
	/** Where it began. */
	folder: string;
	isSubagent?: boolean;
};

/** A transcript on this machine, which has not been opened yet. */
export type FoundTranscript = {
	/** Tells it from the agent's other transcripts, even if its file moves. */
	key: string;
	file: string;
	/** Changes whenever it grows. */
	stamp: string;
	/** Nothing, if no conversation has begun in it. Throws if it cannot be read. */
	identify: () => Promise<Identity | undefined>;
	/** Reads on from the bookmark, and moves it. */
	read: (bookmark: Bookmark) => AsyncIterable<Timed>;
};

export type TranscriptSearch = {
	environment: Environment;
	/** The checkouts whose conversations are wanted. Others may be found too. */
	roots: readonly string[];
	/** These are wanted wherever they were held. */
	conversations?: readonly string[];
	/** Leaves out what has not been written to since then. */
	since: number;
};

/** Which calls are not coding runs. It is data, so that a shell wrapper can decide without starting Node. */
export type PassThrough = {
	/** Anywhere before `--`, alone or as `--flag=value`. */
	flags: string[];
	/** As the first argument that is neither a flag nor the value of one of `valueFlags`. */
	subcommands: string[];
	valueFlags: string[];
};

/** A name that an agent goes by. */
export type AgentCommand = {
	name: string;
	/** Only `NAME SUBCOMMAND …` is the agent. */
	subcommand?: string;
	/** Other programs have the name too. The agent's own has this in its path, once links are resolved. */
	proof?: string;
};

export type AgentPlace = {
	/** The top of the checkout that the agent works in, and the folder that it is started in. */
	root: string;
	directory: string;
	/** A private folder of this run, outside the checkout's files. It lasts until the run has been read. */
	scratch: string;
	environment: Environment;
};

/** What an adapter wants to remember between starting a run and reading it, which may be after a crash. */
export type Notes = Record<string, string>;

/** A file or folder of the user's, and what stands for it in a workspace. Both paths are absolute. */
export type Origin = {original: string; copy: string};

export type AgentLaunch = AgentPlace & {
	/** The top of the user's checkout, which `root` stands for. */
	checkout: string;
	/** Copies of files to which the checkout has only a link. */
	linkedFiles: readonly Origin[];
	/** As the user typed it, or as `start` or `resume` made it. */
	command: readonly string[];
	/** Markdown for the agent to read first. */
	contextFile: string;
	/** What the agent's program prints for these arguments. Empty if it cannot be asked. */
	ask: (arguments_: readonly string[]) => string;
	/** The conversation that the command continues, in the workspace where it was held before. */
	conversation?: string;
	/** What was said in it so far, for an agent that keeps no history of its own. */
	history?: Entry[];
};

export type Prepared = {command: string[]; environment?: Environment; notes?: Notes; warning?: string};

export type AgentRun = AgentPlace & {
	notes: Notes;
	/** When the run began, in milliseconds. Whatever a transcript holds from before then belongs to another run. */
	since: number;
	/** The start and end of what the command printed. */
	output: string;
};

/** What an agent's command line asks for, as far as it says. */
export type Reading = {
	prompt?: string;
	model?: string;
	/** It continues a conversation: this one, or with `last`, the most recent. A picker or a fork is neither. */
	continues?: 'last' | {conversation: string};
};

/** A new conversation: headless with a prompt, interactive without. */
export type StartRequest = {
	prompt?: string;
	/** The user's own, for the agent. */
	flags: readonly string[];
};

/** A further turn in a conversation: headless with a prompt, interactive without. */
export type ResumeRequest = StartRequest & {
	conversation: string;
	/** The command that ran before. Its options, such as model and permissions, carry over; its prompt does not. */
	previous: readonly string[];
};

export type Adapter = {
	name: string;
	/** The first is the one that we start. */
	commands: [AgentCommand, ...AgentCommand[]];
	passThrough: PassThrough;
	/** Whether it has been run against the real program, or is built from its documentation alone. */
	isVerified: boolean;
	/** Variables whose presence in a git hook's environment means that this agent is committing. */
	markers: string[];
	/** Variables there that name its conversation. The first that is set counts. */
	conversationVariables?: string[];
	/** The project's instruction files and folders that it reads by itself. */
	loads: string[];

	readCommand: (command: readonly string[]) => Reading;
	/** The command that starts a conversation. */
	start: (request: StartRequest) => string[];
	/** The command that continues one. Absent if the agent cannot. */
	resume?: (request: ResumeRequest) => string[];
	/** Adds what hands over the context and lets the transcript be found. The user's arguments stay, in order. */
	prepare: (launch: AgentLaunch) => Prepared;
	/** Where `prepare` cannot extend the agent's rules: the files whose original they deny, but not the copy. */
	findUnprotected?: (launch: AgentLaunch, files: readonly Origin[]) => Origin[];
	/** Streams the run's conversation in bounded memory, skipping unknown and torn lines. It may yield nothing. */
	read: (run: AgentRun) => AsyncIterable<Entry>;
	/** Absent if we do not know how to hook into it. */
	hooks?: AgentHooks;
	/** Lists the agent's transcripts, whoever started it. Absent if they do not say what it edited. */
	find?: (search: TranscriptSearch) => FoundTranscript[];
	/** For an agent without `find`: the notes with which `read` reads one conversation and no other. */
	notesFor?: (conversation: string) => Notes;
};
