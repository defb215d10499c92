// What each tab reads from the repository.
import {conversationSoFar} from '../../attempts/conversation/so-far.js';
import {checkpointsOf, rangeToReview, type Range} from '../../attempts/diff-range.js';
import type {Project} from '../../attempts/project.js';
import {placeComments} from '../../attempts/review/line-comments.js';
import {rangeSinceLook} from '../../attempts/review/looks.js';
import {rangeBetween} from '../../fleet/rivals.js';
import {asCommit, readObjects} from '../../git/objects/cat-file.js';
import type {Reader} from '../../git/readers/reader.js';
import {recordedLines} from '../../report/conversation.js';
import {isDecided, type Attempt} from '../../store/attempt.js';
import {loadAttempt} from '../../store/lookup.js';
import {readOutput} from '../../store/refs/transcript.js';
import {messageOf, Failure} from '../../system/failure.js';
import type {Diff} from '../diff/rows.js';
import {checkpointsDocument} from '../documents/checkpoints.js';
import {comparisonDocument} from '../documents/comparison.js';
import {conversationDocument} from '../documents/conversation.js';
import {message, type Document} from '../documents/document.js';
import {outputDocument} from '../documents/output.js';
import {surroundingsDocument, type Neighbour} from '../documents/overview.js';
import {span} from '../line.js';
import type {Tab, View} from '../state.js';
import {subjectsOf} from './arrange.js';

const maxCommitsShown = 20;

type Request = {project: Project; reader: Reader; attempt: Attempt; variant: View['variant']};

/** Other undecided attempts that change any of its files. */
async function neighboursOf({store}: Project, attempt: Attempt): Promise<Neighbour[]> {
	const ownPaths = new Set(attempt.files.map(file => file.path));
	if (isDecided(attempt) || ownPaths.size === 0) {
		return [];
	}

	const subjects = await subjectsOf(store, ['status', 'filesChanged']);
	return subjects
		.filter(({id, status}) => id !== attempt.id && status !== 'applied' && status !== 'discarded')
		.map(({id, title, filesChanged = []}) => ({id, title, files: filesChanged.filter(file => ownPaths.has(file))}))
		.filter(({files}) => files.length > 0);
}

async function readRange({reader}: Request, range: Range, ifEmpty: string): Promise<Document> {
	const [patch, {paintCode}] = await Promise.all([reader.diff(range.from, range.to), import('../syntax.js')]);
	const diff = {
		patch, range, paint: paintCode, heading: [], comments: [],
	};
	return patch.files.length > 0 ? {lines: [], diff} : message(ifEmpty);
}

/** Nothing if the attempt has no code here, in which case the whole overview is shown. */
async function readCode(request: Request): Promise<Diff | undefined> {
	const {project, attempt} = request;
	const {base, head = base, isLive, parts} = attempt;
	try {
		// The recorded range needs no look at the workspace, which counts while the selection moves quickly.
		const range = isLive || parts.length > 0 ? await rangeToReview(project, attempt) : {from: base, to: head};
		const {diff} = await readRange(request, range, '');
		return diff;
	} catch {
		return undefined;
	}
}

async function readChange(request: Request): Promise<Document> {
	const {project, attempt, variant} = request;
	const {repository} = project;
	const whole = await rangeToReview(project, attempt);
	const range = variant === 'new' ? await rangeSinceLook(repository, attempt, whole, {skipsCurrent: true}) : whole;
	if (!range) {
		return message('You have not looked at another version of it. v shows the whole change.');
	}

	const {diff, ...document} = await readRange(request, range, attempt.isLive ? 'No changes yet.' : 'No changes.');
	const heading = variant === 'new' ? [[span('Only what is new since your last look; v shows all', 'yellow')]] : [];
	const comments = await placeComments(repository, attempt.comments, range);
	return {...document, diff: diff && {...diff, heading, comments}};
}

const tabReaders: Record<Tab, (request: Request) => Promise<Document>> = {
	async Overview(request) {
		const {project, attempt, variant} = request;
		const code = variant === 'brief' ? await readCode(request) : undefined;
		if (code) {
			return {lines: [], code};
		}

		const [neighbours, objects] = await Promise.all([
			neighboursOf(project, attempt),
			readObjects(project.repository, attempt.commits.slice(-maxCommitsShown)),
		]);
		const commits = objects.map(object => asCommit(object)).filter(commit => commit !== undefined);
		return surroundingsDocument(neighbours, commits, attempt.commits.length);
	},
	Diff: readChange,
	async Conversation({project, attempt}) {
		const {lines: stored} = await conversationSoFar(project, attempt);
		return conversationDocument(stored.length > 0 ? stored : recordedLines(attempt), attempt);
	},
	async Output({project, attempt}) {
		return outputDocument(await readOutput(project.store, attempt), attempt);
	},
	async Checkpoints(request) {
		const {project, attempt, variant} = request;
		const checkpoints = await checkpointsOf(project, attempt);
		const picked = checkpoints.find(({number}) => String(number) === variant) ?? checkpoints.at(-1);
		if (!picked) {
			return message(attempt.isLive
				? 'No checkpoint yet. One is taken after each burst of edits.'
				: 'It has no checkpoints in this clone.');
		}

		const range = {from: picked.previous ?? picked.base, to: picked.commit};
		return checkpointsDocument(checkpoints, picked, await readRange(request, range, 'Its files are the same.'));
	},
	async Compare(request) {
		const {project, attempt, variant: otherId} = request;
		if (otherId === undefined) {
			throw new Error('A comparison needs two marked attempts.');
		}

		const other = await loadAttempt(project.store, otherId);
		const range = await rangeBetween(project, [attempt, other]);
		return comparisonDocument(attempt, other, await readRange(request, range, 'Their results are the same.'));
	},
};

/** What a tab shows of an attempt, or why it cannot be read. */
export async function readDocument(project: Project, reader: Reader, attempt: Attempt, view: View): Promise<Document> {
	try {
		return await tabReaders[view.tab]({
			project, reader, attempt, variant: view.variant,
		});
	} catch (error) {
		const hint = error instanceof Failure ? error.hint : undefined;
		return message([messageOf(error), hint].filter(Boolean).join('\n\n'));
	}
}
