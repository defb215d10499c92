// Whether an attempt's workspace may go, and whether the rest of it has expired.
// Only a decision made in this clone counts: a fetched event deletes nothing.
import {treeOf} from '../../git/commands/revision-range.js';
import {findWholeLanding} from '../../provenance/find-links.js';
import {hasChanges, isDecided, type Attempt} from '../../store/attempt.js';
import {messageOf} from '../../system/failure.js';
import {exists} from '../../system/files/read.js';
import {firstLine} from '../../system/text/printable.js';
import {listLeftovers} from '../../workspace/leftovers.js';
import {intactWorkspace} from '../../workspace/locate.js';
import {readProvided} from '../../workspace/markers.js';
import {withSnapshot} from '../../workspace/snapshot.js';
import {asSavedHere} from '../capture/capture.js';
import type {Project} from '../project.js';

export type CleanupOptions = {
	/** In milliseconds. Given, it limits everything; otherwise only expiry waits, for `defaultExpiryMs`. */
	olderThan?: number;
	/** Also delete the files that were set aside from decided attempts. */
	keptFiles?: boolean;
};

export type Verdict = {action: 'remove' | 'keep'; reason: string};

const defaultExpiryMs = 30 * 24 * 60 * 60 * 1000;

const keepBecause = (reason: string): Verdict => ({action: 'keep', reason});

const isOlder = (time: string | undefined, ageMs: number) =>
	time !== undefined && Date.now() - Date.parse(time) >= ageMs;

function hasWorkSinceDecision({facts: {decision}, events}: Attempt): boolean {
	return decision !== undefined
		&& events.some(event => event.type === 'captured' && Date.parse(event.time) > Date.parse(decision.time));
}

/** The decision that this clone made, if it still stands. It does not cover work that came after it. */
function localDecision(attempt: Attempt) {
	const {decision} = attempt.facts;
	return decision?.kind === attempt.status && !hasWorkSinceDecision(attempt) ? decision : undefined;
}

export const hasExpired = (attempt: Attempt, {olderThan = defaultExpiryMs}: CleanupOptions) =>
	isOlder(localDecision(attempt)?.time, olderThan);

/** Whether the workspace is intact and holds nothing beyond the attempt's head. */
async function holdsNothingNew(project: Project, attempt: Attempt, {countsIgnored = false} = {}): Promise<boolean> {
	const workspace = intactWorkspace(project.repository, attempt);
	const {workspace: {maxFileSize, keep}} = await project.settings();
	if (!workspace) {
		return false;
	}

	const head = attempt.facts.code?.head ?? attempt.base;
	return withSnapshot(workspace, {maxFileSize, isFinal: true}, async ({tree, skipped}, place) => {
		const leftovers = countsIgnored
			? await listLeftovers(place, {provided: readProvided(workspace), keep, skipped})
			: [];
		return leftovers.length === 0 && tree === await treeOf(workspace, head);
	});
}

/** Why a workspace can go although nothing was decided here, if it can. The attempt keeps its code either way. */
async function reasonToRelease(project: Project, attempt: Attempt): Promise<string | undefined> {
	const saved = asSavedHere(attempt);
	if (!hasChanges(saved)) {
		return await holdsNothingNew(project, attempt, {countsIgnored: true}) ? 'no changes' : undefined;
	}

	const commit = attempt.facts.rebase ? undefined : await findWholeLanding(project.repository, saved);
	return commit && await holdsNothingNew(project, attempt) ? `landed by hand as ${commit.slice(0, 7)}` : undefined;
}

function reasonToKeep(attempt: Attempt): string {
	if (!isDecided(attempt)) {
		return 'undecided';
	}

	if (hasWorkSinceDecision(attempt)) {
		return `edited since it was ${attempt.status}`;
	}

	return attempt.foundHeads.length > 0 ? 'not wholly in this branch' : `${attempt.status} in another clone`;
}

async function judge(project: Project, attempt: Attempt, root: string, minimumAgeMs: number): Promise<Verdict> {
	const decision = localDecision(attempt);
	if (attempt.facts.owner) {
		return keepBecause(attempt.isLive ? 'running' : `crashed; git ait recover ${attempt.shortId}`);
	}

	if (!exists(root)) {
		return {action: 'remove', reason: 'folder is gone; its work stays in git'};
	}

	const reason = decision?.kind ?? await reasonToRelease(project, attempt);
	if (reason === undefined) {
		return keepBecause(reasonToKeep(attempt));
	}

	if (!isOlder(decision?.time ?? attempt.endedAt ?? attempt.startedAt, minimumAgeMs)) {
		return keepBecause('too recent');
	}

	if (decision && intactWorkspace(project.repository, attempt) && !await holdsNothingNew(project, attempt)) {
		return keepBecause(`edited since it was ${decision.kind}`);
	}

	return {action: 'remove', reason};
}

/** Judges the attempt's workspace at `root`. One that cannot be read is kept, and does not stop the cleanup. */
export async function judgeWorkspace(
	project: Project,
	attempt: Attempt,
	root: string,
	{olderThan = 0}: CleanupOptions,
): Promise<Verdict> {
	try {
		return await judge(project, attempt, root, olderThan);
	} catch (error) {
		return keepBecause(firstLine(messageOf(error)));
	}
}
