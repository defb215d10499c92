// Codex keeps one file for each conversation and each subagent under `sessions/YYYY/MM/DD/`, whatever its folder.
import path from 'node:path';
import type {
	AgentRun, Entry, FoundTranscript, Identity, TranscriptSearch,
} from '../adapter.js';
import {foundLines} from '../transcripts/found.js';
import {textAt, valueAt} from '../transcripts/json-fields.js';
import {findInLines} from '../transcripts/json-lines.js';
import {
	agentFolder, isInCheckout, transcriptsAt, type Surroundings,
} from '../transcripts/locations.js';
import {mergeTranscripts, type Interpreter, type Transcript} from '../transcripts/merge.js';
import {trackSeenIds} from '../transcripts/repeats.js';
import {createInterpreter} from './transcript.js';

export const codexHome = (place: Surroundings) => agentFolder(place, 'CODEX_HOME', '.codex');

const headerIn = (line: unknown) => textAt(line, 'type') === 'session_meta' ? valueAt(line, 'payload') : undefined;

function identityOf(header: unknown): Identity | undefined {
	const subagent = valueAt(header, 'source', 'subagent') ?? valueAt(header, 'source', 'internal');
	const parent = textAt(header, 'session_id') ?? textAt(subagent, 'thread_spawn', 'parent_thread_id');
	const id = textAt(header, 'id');
	const isSubagent = subagent !== undefined;
	return id === undefined
		? undefined
		: {conversation: isSubagent ? parent ?? id : id, folder: textAt(header, 'cwd') ?? '', isSubagent};
}

/** A conversation can move between folders, so each turn belongs to the checkout that it was taken in. */
function onlyInCheckout(whole: Interpreter, root: string): Interpreter {
	let isOurTurn = false;
	return {
		interpret(line) {
			const entries = whole.interpret(line);
			const [first] = entries;
			isOurTurn = first?.kind === 'folder' ? isInCheckout(first.path, root) : isOurTurn;
			return isOurTurn ? entries : [];
		},
	};
}

export async function * readCodex(run: AgentRun): AsyncGenerator<Entry> {
	const {root, since} = run;
	const isNew = trackSeenIds();
	const transcripts: Transcript[] = [];
	for (const file of transcriptsAt(path.join(codexHome(run), 'sessions'), since, 4)) {
		const header = await findInLines(file, headerIn);
		const identity = identityOf(header);
		const beganDuringRun = Date.parse(textAt(header, 'timestamp') ?? '') >= since;
		if (identity && (!beganDuringRun || isInCheckout(identity.folder, root))) {
			transcripts.push({
				file,
				conversation: identity.isSubagent ? undefined : identity.conversation,
				interpreter: onlyInCheckout(createInterpreter({}, isNew), root),
			});
		}
	}

	yield * mergeTranscripts(transcripts, since);
}

export const codexTranscript = (file: string) =>
	foundLines(file, {identityIn: line => identityOf(headerIn(line)), createInterpreter});

export const findCodex = (search: TranscriptSearch): FoundTranscript[] => ['sessions', 'archived_sessions']
	.flatMap(folder => transcriptsAt(path.join(codexHome(search), folder), search.since, 4))
	.map(file => codexTranscript(file));
