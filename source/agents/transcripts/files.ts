// Finds an agent's transcript files, and weaves those of one run into a single conversation.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {ifPossible} from '../../system/failure.js';
import {isWithin} from '../../system/files/paths.js';
import type {Environment} from '../../system/process/environment.js';
import type {AgentPlace, Entry} from '../adapter.js';
import {readJsonLines, textAt} from './json-lines.js';

export const textOfFile = (file: string) => ifPossible(() => fs.readFileSync(file, 'utf8'));

export const sizeOf = (file: string) => ifPossible(() => fs.statSync(file).size) ?? 0;

export const homeOf = (environment: Environment) => textAt(environment, 'HOME') ?? os.homedir();

/** The folder that a variable names, or else one in the home folder. */
export const agentFolder = ({environment, directory}: AgentPlace, variable: string, usual: string) =>
	path.resolve(directory, textAt(environment, variable) ?? path.join(homeOf(environment), usual));

export const pathsIn = (directory: string) => ifPossible(() => fs.readdirSync(directory))?.toSorted().map(name => path.join(directory, name)) ?? [];

/** Agents know their folder by its real path. */
export const spellingsOf = (directory: string) => [...new Set([directory, ifPossible(() => fs.realpathSync(directory)) ?? directory])];

export const isInCheckout = (directory: string, root: string) => spellingsOf(root).some(spelling => isWithin(directory, spelling));

// Some file systems round times down, by as much as this.
const coarsestFileTime = 2000;

/** The JSON Lines files at or under a path, to a given depth, that were written to since a time. */
export function transcriptsAt(file: string, since: number, depth = 0): string[] {
	const found = ifPossible(() => fs.statSync(file));
	if (found?.isDirectory()) {
		return depth > 0 ? pathsIn(file).flatMap(child => transcriptsAt(child, since, depth - 1)) : [];
	}

	return found?.isFile() && file.endsWith('.jsonl') && found.mtimeMs >= since - coarsestFileTime ? [file] : [];
}

export type Transcript = {
	file: string;
	/** Absent for a subagent's. */
	conversation: string | undefined;
	/** Where this run's lines begin, in a transcript without times. */
	offset?: number;
	/** Sees every line in turn, those of earlier runs too. */
	interpret: (line: unknown) => Entry[];
};

type Moment = {time: number; entries: Entry[]};

async function * momentsOf({file, conversation, offset, interpret}: Transcript, since: number): AsyncGenerator<Moment, undefined> {
	let time = since;
	for await (const line of readJsonLines(file, offset)) {
		const stamp = Date.parse(textAt(line, 'timestamp') ?? '');
		time = Number.isNaN(stamp) ? time : stamp;
		const entries = interpret(line).filter(({kind}) => conversation !== undefined || kind === 'tool' || kind === 'usage');
		if (time >= since && entries.length > 0) {
			yield {time, entries};
		}
	}
}

/** What happened since a time, in order. Of a subagent, only tool calls and tokens. */
export async function * weave(transcripts: readonly Transcript[], since: number): AsyncGenerator<Entry> {
	type Strand = {conversation: string | undefined; moments: AsyncGenerator<Moment, undefined>};
	const waiting: Array<Strand & Moment> = [];
	const advance = async ({conversation, moments}: Strand) => {
		const {value} = await moments.next();
		if (value) {
			waiting.splice(waiting.findLastIndex(({time}) => time <= value.time) + 1, 0, {conversation, moments, ...value});
		}
	};

	for (const transcript of transcripts) {
		await advance({conversation: transcript.conversation, moments: momentsOf(transcript, since)});
	}

	let conversation: string | undefined;
	let model: string | undefined;
	for (let next = waiting.shift(); next; next = waiting.shift()) {
		if (next.conversation !== undefined && next.conversation !== conversation) {
			conversation = next.conversation;
			yield {kind: 'conversation', id: conversation};
		}

		for (const entry of next.entries) {
			if (entry.kind !== 'model' || entry.name !== model) {
				model = entry.kind === 'model' ? entry.name : model;
				yield entry;
			}
		}

		await advance(next);
	}
}
