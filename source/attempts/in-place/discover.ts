// Finds the transcripts that have grown since the last look, and the conversations that they belong to.
import * as v from 'valibot';
import type {FoundTranscript, Identity} from '../../agents/adapter.js';
import {builtInAdapters} from '../../agents/registry.js';
import {statePath, type Repository} from '../../git/repository.js';
import {saveCacheFile} from '../../store/cache/cache-file.js';
import {ifPossible, messageOf} from '../../system/failure.js';
import {readText} from '../../system/files/read.js';
import {neutralEnvironment} from '../../system/process/environment.js';
import {parseJson} from '../../system/text/json.js';
import type {Places} from './places.js';

export type AgentTranscript = FoundTranscript & {agent: string};

export type Source = AgentTranscript & Identity;

/** A transcript that could not be read. */
export type Problem = {file: string; reason: string};

/** By file and key: how each transcript was when it was last read. Without this cache, each is opened again. */
const stampsSchema = v.record(
	v.string(),
	v.object({stamp: v.string(), file: v.string(), problem: v.optional(v.string())}),
);

type Stamps = v.InferOutput<typeof stampsSchema>;

const cacheName = 'transcripts-1.json';

const nameOf = ({agent, key}: AgentTranscript) => `${agent} ${key}`;

const readStamps = (repository: Repository): Stamps =>
	parseJson(stampsSchema, ifPossible(() => readText(statePath(repository, 'cache', cacheName)))) ?? {};

type Search = {since: number; agents?: readonly string[]; conversations?: readonly string[]};

/** Of two files with one key, as after an agent has moved its transcript, the one that is found last counts. */
export function findTranscripts({roots}: Places, {since, agents, conversations}: Search): AgentTranscript[] {
	const search = {
		environment: neutralEnvironment(), roots, since, conversations,
	};
	const found = builtInAdapters
		.filter(({name}) => agents?.includes(name) ?? true)
		.flatMap(({name, find}) => find?.(search).map(transcript => ({...transcript, agent: name})) ?? []);
	return [...new Map(found.map(transcript => [nameOf(transcript), transcript])).values()];
}

export function changedAmong(repository: Repository, transcripts: readonly AgentTranscript[]): AgentTranscript[] {
	const stamps = transcripts.length > 0 ? readStamps(repository) : {};
	return transcripts.filter(transcript => stamps[nameOf(transcript)]?.stamp !== transcript.stamp);
}

export function markAsRead(
	repository: Repository,
	read: readonly AgentTranscript[],
	problems: readonly Problem[],
): void {
	const stamps = readStamps(repository);
	for (const transcript of read) {
		const {stamp, file} = transcript;
		stamps[nameOf(transcript)] = {stamp, file, problem: problems.find(problem => problem.file === file)?.reason};
	}

	saveCacheFile(repository, cacheName, JSON.stringify(stamps));
}

export const knownProblems = (repository: Repository): Problem[] =>
	Object.values(readStamps(repository)).flatMap(({file, problem}) =>
		problem === undefined ? [] : [{file, reason: problem}]);

/** One that cannot be read is added to `problems`, and costs nothing else. */
export async function identifyAll(transcripts: readonly AgentTranscript[], problems: Problem[]): Promise<Source[]> {
	const sources: Source[] = [];
	for (const transcript of transcripts) {
		try {
			const identity = await transcript.identify();
			sources.push(...(identity ? [{...transcript, ...identity}] : []));
		} catch (error) {
			problems.push({file: transcript.file, reason: messageOf(error)});
		}
	}

	return sources;
}
