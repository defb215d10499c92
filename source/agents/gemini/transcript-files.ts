// Gemini keeps `tmp/<slug>/chats/session-<time>-<start of id>.jsonl`, with its subagents under `chats/<id>/`.
import path from 'node:path';
import type {
	AgentPlace, AgentRun, Entry, FoundTranscript, Identity, TranscriptSearch,
} from '../adapter.js';
import {foundLines} from '../transcripts/found.js';
import {fieldsAt, textAt} from '../transcripts/json-fields.js';
import {findInLines, parseLine} from '../transcripts/json-lines.js';
import {
	agentFolder, isInCheckout, pathsIn, spellingsOf, textOfFile, transcriptsAt, type Surroundings,
} from '../transcripts/locations.js';
import {mergeTranscripts, type Transcript} from '../transcripts/merge.js';
import {trackSeenIds} from '../transcripts/repeats.js';
import {createInterpreter} from './transcript.js';

const idLengthInFileName = 8;

export const geminiHome = (place: Surroundings) => path.join(agentFolder(place, 'GEMINI_CLI_HOME', '.'), '.gemini');

const allProjects = (place: Surroundings) => pathsIn(path.join(geminiHome(place), 'tmp'));

/** Gemini notes which folder a project is for in two places: `projects.json`, and the project's `.project_root`. */
function projectsWithFolders(place: Surroundings): Array<{project: string; folder: string}> {
	const list = fieldsAt(parseLine(textOfFile(path.join(geminiHome(place), 'projects.json')) ?? ''), 'projects');
	return allProjects(place).flatMap(project => {
		const listed = list.filter(([, slug]) => slug === path.basename(project)).map(([folder]) => folder);
		const noted = textOfFile(path.join(project, '.project_root'))?.trim();
		return [...new Set(noted ? [noted, ...listed] : listed)].map(folder => ({project, folder}));
	});
}

function ownProjects(place: AgentPlace): string[] {
	const directories = spellingsOf(place.directory);
	const own = projectsWithFolders(place).filter(({folder}) => directories.includes(folder));
	return [...new Set(own.map(({project}) => project))];
}

/** The transcript of a conversation, if it was held in another folder and not in this one. */
export function transcriptElsewhere(place: AgentPlace, conversation: string): string | undefined {
	const ending = `-${conversation.slice(0, idLengthInFileName)}.jsonl`;
	const findIn = (projects: string[]) =>
		projects.flatMap(project => pathsIn(path.join(project, 'chats'))).find(file => file.endsWith(ending));
	return findIn(ownProjects(place)) === undefined ? findIn(allProjects(place)) : undefined;
}

export async function * readGemini(run: AgentRun): AsyncGenerator<Entry> {
	const files = ownProjects(run).flatMap(project => transcriptsAt(path.join(project, 'chats'), run.since, 2));
	const isNew = trackSeenIds();
	const transcripts: Transcript[] = [];
	for (const file of files) {
		const header = await findInLines(file, line => textAt(line, 'sessionId') === undefined ? undefined : line);
		const conversation = textAt(header, 'kind') === 'subagent' ? undefined : textAt(header, 'sessionId');
		transcripts.push({file, conversation, interpreter: createInterpreter({}, isNew)});
	}

	yield * mergeTranscripts(transcripts, run.since);
}

function identityIn(line: unknown, file: string, folder: string): Identity | undefined {
	const id = textAt(line, 'sessionId');
	const isSubagent = textAt(line, 'kind') === 'subagent';
	const conversation = isSubagent ? path.basename(path.dirname(file)) : id;
	return conversation === undefined ? undefined : {conversation, folder, isSubagent};
}

export const geminiTranscript = (file: string, folder: string) =>
	foundLines(file, {identityIn: line => identityIn(line, file, folder), createInterpreter});

export function findGemini(search: TranscriptSearch): FoundTranscript[] {
	return projectsWithFolders(search)
		.filter(({folder}) => search.roots.some(root => isInCheckout(folder, root)))
		.flatMap(({project, folder}) =>
			transcriptsAt(path.join(project, 'chats'), search.since, 2).map(file => geminiTranscript(file, folder)));
}
