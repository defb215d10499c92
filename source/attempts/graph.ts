import {readDiff} from '../git/commands/diff.js';
import {readObjects, hasObjects} from '../git/objects/cat-file.js';
import {parseCommit} from '../git/objects/formats.js';
import {hasChanges, type Attempt} from '../store/attempt.js';
import {landedCommits} from '../store/refs/notes.js';
import {groupBy} from '../system/lists.js';
import {firstLine} from '../system/text/printable.js';
import type {Project} from './project.js';
import {findLocalFiles} from './run/prepare-workspace.js';

export type GraphCommit = {commit: string; subject: string | null; landed: boolean};
export type GraphAttempt = {attempt: Attempt; commits: GraphCommit[]};
export type GraphIntent = {id: string; title: string; attempts: GraphAttempt[]};

/** Attempts under their intents, each with the commits that it landed as, or else its own. */
export async function buildGraph({repository}: Project, attempts: readonly Attempt[]): Promise<GraphIntent[]> {
	const landedAs = (attempt: Attempt) => attempt.status === 'applied' ? landedCommits(attempt) : [];
	const commitsOf = (attempt: Attempt) => landedAs(attempt).length > 0 ? landedAs(attempt) : attempt.commits;
	const objects = await readObjects(repository, attempts.flatMap(attempt => commitsOf(attempt)), 1024 * 1024);
	const subjects = new Map(objects.flatMap(object => object?.type === 'commit' && object.content ? [[object.oid, firstLine(parseCommit(object.oid, object.content).message)]] : []));
	return [...groupBy(attempts, ({intent}) => intent.id).values()].map(group => ({
		...group[0]!.intent,
		attempts: group.map(attempt => ({attempt, commits: commitsOf(attempt).map(commit => ({commit, subject: subjects.get(commit) ?? null, landed: landedAs(attempt).length > 0}))})),
	}));
}

const maxPatchSize = 200 * 1024;
const maxTotalSize = 10 * 1024 * 1024;

/** A diff, or why there is none. */
export type ShownPatch = {text: string; remark?: string};

async function patchToShow(project: Project, attempt: Attempt): Promise<ShownPatch> {
	const {base, head = base, dirty, facts} = attempt;
	if (dirty === true || facts.withheld === 'dirty' || facts.secrets) {
		return {text: '', remark: `The diff is left out: ${facts.secrets ? 'it seems to hold a secret' : 'it started from uncommitted work'}.`};
	}

	if (!await hasObjects(project.repository, [base, head])) {
		return {text: '', remark: 'The code is not in the clone that made this page.'};
	}

	const {text, isTruncated} = await readDiff(project.repository, {from: base, to: head}, maxPatchSize);
	return {text: await project.store.redactor.redact(text), remark: isTruncated ? `Cut at ${maxPatchSize / 1024} KB.` : undefined};
}

/** For a page that leaves this machine: redacted diffs and commit subjects, as far as there is room. */
export async function prepareForSharing(project: Project, intents: readonly GraphIntent[]): Promise<Map<string, ShownPatch>> {
	await findLocalFiles(project);
	const patches = new Map<string, ShownPatch>();
	let room = maxTotalSize;
	for (const {attempt, commits} of intents.flatMap(({attempts}) => attempts).filter(({attempt}) => hasChanges(attempt))) {
		const patch = room > 0 ? await patchToShow(project, attempt) : {text: '', remark: 'The diff is left out, to keep the page small.'};
		room -= patch.text.length;
		patches.set(attempt.id, patch);
		for (const commit of commits) {
			commit.subject &&= await project.store.redactor.redact(commit.subject);
		}
	}

	return patches;
}
