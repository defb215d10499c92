import {diffRange, type Range} from '../attempts/diff-range.js';
import type {Project} from '../attempts/project.js';
import {rangeBetween} from '../fleet/rivals.js';
import type {Reader} from '../git/readers/reader.js';
import {recordedLines} from '../report/conversation.js';
import {isDecided, type Attempt} from '../store/attempt.js';
import {loadAttempt} from '../store/lookup.js';
import {listCheckpoints} from '../store/refs/checkpoints.js';
import {readConversation, readOutput} from '../store/refs/transcript.js';
import {messageOf, Failure} from '../system/failure.js';
import {subjectsOf} from './arrange.js';
import {checkpointsDocument} from './documents/checkpoints.js';
import {comparisonDocument} from './documents/comparison.js';
import {conversationDocument} from './documents/conversation.js';
import {diffDocument} from './documents/diff.js';
import {message, type Document} from './documents/document.js';
import {outputDocument} from './documents/output.js';
import {surroundingsDocument, type Neighbour} from './documents/overview.js';
import type {Tab, View} from './state.js';

const commitsShown = 20;

type Reading = {project: Project; reader: Reader; attempt: Attempt; variant: string | undefined};

/** Other undecided attempts that change any of its files. */
async function neighboursOf({store}: Project, attempt: Attempt): Promise<Neighbour[]> {
	const own = new Set(attempt.files.map(file => file.path));
	const subjects = isDecided(attempt) || own.size === 0 ? [] : await subjectsOf(store, ['status', 'filesChanged']);
	return subjects.filter(({id, status}) => id !== attempt.id && status !== 'applied' && status !== 'discarded')
		.map(({id, title, filesChanged = []}) => ({id, title, files: filesChanged.filter(file => own.has(file))})).filter(({files}) => files.length > 0);
}

async function readPatch({reader, attempt}: Reading, {from, to}: Range, ifEmpty: string): Promise<Document> {
	const [patch, {paintCode}] = await Promise.all([reader.diff(from, to), import('./syntax.js')]);
	return patch.files.length > 0 ? diffDocument(patch, attempt.shortId, paintCode) : message(ifEmpty);
}

const readers: Record<Tab, (reading: Reading) => Promise<Document>> = {
	async Overview({project, reader, attempt}) {
		const {commits} = attempt;
		const [neighbours, ...newest] = await Promise.all([neighboursOf(project, attempt), ...commits.slice(-commitsShown).map(async oid => reader.commit(oid))]);
		return surroundingsDocument(neighbours, newest.filter(commit => commit !== undefined), commits.length);
	},
	Diff: async reading => readPatch(reading, await diffRange(reading.project, reading.attempt), reading.attempt.isLive ? 'No changes yet.' : 'No changes.'),
	async Conversation({project, attempt}) {
		const stored = await readConversation(project.store, attempt);
		return conversationDocument(stored.length > 0 ? stored : recordedLines(attempt), attempt);
	},
	Output: async ({project, attempt}) => outputDocument(await readOutput(project.store, attempt), attempt),
	async Checkpoints(reading) {
		const checkpoints = await listCheckpoints(reading.project.repository, reading.attempt.id);
		const picked = checkpoints.find(({number}) => String(number) === reading.variant) ?? checkpoints.at(-1);
		return picked
			? checkpointsDocument(checkpoints, picked, await readPatch(reading, {from: picked.previous ?? picked.base, to: picked.commit}, 'Its files are the same.'))
			: message(reading.attempt.isLive ? 'No checkpoint yet. One is taken after each burst of edits.' : 'It has no checkpoints in this clone.');
	},
	async Compare(reading) {
		const pair = [reading.attempt, await loadAttempt(reading.project.store, reading.variant!)];
		return comparisonDocument(pair, await readPatch(reading, await rangeBetween(reading.project, pair), 'Their results are the same.'));
	},
};

/** What a tab shows of an attempt, or why it cannot be read. */
export async function readDocument(project: Project, reader: Reader, attempt: Attempt, {tab, variant}: View): Promise<Document> {
	try {
		return await readers[tab]({
			project, reader, attempt, variant,
		});
	} catch (error) {
		return message([messageOf(error), error instanceof Failure && error.hint].filter(Boolean).join('\n\n'));
	}
}
