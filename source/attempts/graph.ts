// Gathers what `git ait graph` shows: intents, their attempts, and the commits and diffs of each.
import {readDiff} from '../git/commands/diff.js';
import {readObjects, hasObjects} from '../git/objects/cat-file.js';
import {parseCommit} from '../git/objects/formats.js';
import {hasChanges, type Attempt} from '../store/attempt.js';
import {landedCommits} from '../store/refs/notes.js';
import {firstLine} from '../system/text/printable.js';
import type {Project} from './project.js';

export type GraphCommit = {commit: string; subject: string | null; landed: boolean};
export type GraphAttempt = {attempt: Attempt; commits: GraphCommit[]};
export type GraphIntent = {id: string; title: string; attempts: GraphAttempt[]};

const maxCommitBytes = 1024 * 1024;

/** The commits that an attempt landed as, or else its own. */
function commitsToShow(attempt: Attempt): {oids: string[]; landed: boolean} {
	const landedAs = attempt.status === 'applied' ? landedCommits(attempt) : [];
	return landedAs.length > 0 ? {oids: landedAs, landed: true} : {oids: attempt.commits, landed: false};
}

/** The subject of each of these commits that this clone has. */
async function readSubjects({repository}: Project, oids: readonly string[]): Promise<Map<string, string>> {
	const subjects = new Map<string, string>();
	for (const object of await readObjects(repository, oids, maxCommitBytes)) {
		if (object?.type === 'commit' && object.content) {
			subjects.set(object.oid, firstLine(parseCommit(object.oid, object.content).message));
		}
	}

	return subjects;
}

/** Attempts under their intents, each with the commits that it landed as, or else its own. */
export async function buildGraph(project: Project, attempts: readonly Attempt[]): Promise<GraphIntent[]> {
	const shown = attempts.map(attempt => ({attempt, ...commitsToShow(attempt)}));
	const subjects = await readSubjects(project, shown.flatMap(({oids}) => oids));
	const intents = new Map<string, GraphIntent>();
	for (const {attempt, oids, landed} of shown) {
		const commits = oids.map(commit => ({commit, subject: subjects.get(commit) ?? null, landed}));
		const intent = intents.get(attempt.intent.id) ?? {...attempt.intent, attempts: []};
		intent.attempts.push({attempt, commits});
		intents.set(intent.id, intent);
	}

	return [...intents.values()];
}

const maxPatchKilobytes = 200;
const maxTotalPatchLength = 10 * 1024 * 1024;

/** A diff, or why there is none. */
export type ShownPatch = {text: string; remark?: string};

const noPatch = (remark: string): ShownPatch => ({text: '', remark});

async function patchToShow({repository, store}: Project, attempt: Attempt): Promise<ShownPatch> {
	const {base, head = base, dirty, facts} = attempt;
	if (facts.secrets) {
		return noPatch('The diff is left out: it seems to hold a secret.');
	}

	if (facts.stashed) {
		return noPatch('The diff is left out: it has lines from a stash entry.');
	}

	if (dirty === true || facts.withheld === 'dirty') {
		return noPatch('The diff is left out: it started from uncommitted work.');
	}

	if (!await hasObjects(repository, [base, head])) {
		return noPatch('The code is not in the clone that made this page.');
	}

	const {text, isTruncated} = await readDiff(repository, {from: base, to: head}, maxPatchKilobytes * 1024);
	const remark = isTruncated ? `Cut at ${maxPatchKilobytes} KB.` : undefined;
	return {text: await store.redactor.redact(text), remark};
}

/**
Makes a graph fit for a page that leaves this machine. It redacts the commit subjects in place, and returns a redacted
diff for each attempt's id, as far as there is room.
*/
export async function prepareForSharing(
	project: Project,
	intents: readonly GraphIntent[],
): Promise<Map<string, ShownPatch>> {
	const changed = intents.flatMap(({attempts}) => attempts).filter(({attempt}) => hasChanges(attempt));
	const patches = new Map<string, ShownPatch>();
	let room = maxTotalPatchLength;
	for (const {attempt, commits} of changed) {
		const patch = room > 0
			? await patchToShow(project, attempt)
			: noPatch('The diff is left out, to keep the page small.');
		room -= patch.text.length;
		patches.set(attempt.id, patch);
		for (const commit of commits) {
			commit.subject &&= await project.store.redactor.redact(commit.subject);
		}
	}

	return patches;
}
