import {diffRange} from '../attempts/diff-range.js';
import type {Project} from '../attempts/project.js';
import type {Reader} from '../git/reader.js';
import type {Attempt} from '../store/attempt.js';
import {readOutput} from '../store/transcript.js';
import {Failure, messageOf} from '../system/failure.js';
import {diffDocument} from './documents/diff.js';
import {message, type Document} from './documents/document.js';
import {outputDocument} from './documents/output.js';
import {commitsDocument} from './documents/overview.js';
import type {Tab} from './state.js';

const commitsShown = 20;

const readers: Record<Tab, (project: Project, reader: Reader, attempt: Attempt) => Promise<Document>> = {
	async Overview(_project, reader, {commits}) {
		const newest = await Promise.all(commits.slice(-commitsShown).map(async oid => reader.commit(oid)));
		return commitsDocument(newest.filter(commit => commit !== undefined), commits.length);
	},
	async Diff(project, reader, attempt) {
		const {from, to} = await diffRange(project, attempt);
		const patch = await reader.diff(from, to);
		return patch.files.length > 0 ? diffDocument(patch, attempt.shortId) : message(attempt.isLive ? 'No changes yet.' : 'No changes.');
	},
	Output: async ({store}, _reader, attempt) => outputDocument(await readOutput(store, attempt), attempt),
};

/** What a tab shows of an attempt, or why it cannot be read. */
export async function readDocument(project: Project, reader: Reader, attempt: Attempt, tab: Tab): Promise<Document> {
	try {
		return await readers[tab](project, reader, attempt);
	} catch (error) {
		return message([messageOf(error), error instanceof Failure && error.hint].filter(Boolean).join('\n\n'));
	}
}
