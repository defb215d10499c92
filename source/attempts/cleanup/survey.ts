// What could be cleaned up, and what stays. Only a decision made in this clone counts: a fetched event deletes nothing.
import path from 'node:path';
import {objectsOnlyBehind, treeOf} from '../../git/commands/history.js';
import {listRefs} from '../../git/commands/refs.js';
import {statePath} from '../../git/repository.js';
import {findWholeLanding} from '../../provenance/find-links.js';
import {
	hasChanges, isDecided, livePath, type Attempt,
} from '../../store/attempt.js';
import {loadAttempts} from '../../store/lookup.js';
import {prefixes, refName} from '../../store/refs/names.js';
import {messageOf} from '../../system/failure.js';
import {
	diskUsage, exists, inspect, listDirectory,
} from '../../system/files/read.js';
import {firstLine} from '../../system/text/printable.js';
import {listLeftovers} from '../../workspace/leftovers.js';
import {intactWorkspace} from '../../workspace/locate.js';
import {readProvided} from '../../workspace/markers.js';
import {listScratchWorktrees} from '../../workspace/scratch.js';
import {keptPath} from '../../workspace/set-aside.js';
import {withSnapshot} from '../../workspace/snapshot.js';
import {sparesPath} from '../../workspace/spares.js';
import {asSavedHere} from '../capture/capture.js';
import {warnOfUnreadable, type Project} from '../project.js';

export type CleanupOptions = {
	/** In milliseconds. Given, it limits everything; otherwise only expiry waits, for `defaultExpiry`. */
	olderThan?: number;
	/** Also delete the files that were set aside from decided attempts. */
	keptFiles?: boolean;
};

export type Item = {
	kind: 'workspace' | 'code' | 'checkpoints' | 'kept files' | 'spare' | 'leftover';
	action: 'remove' | 'keep';
	reason: string;
	bytes: number;
	attempt?: Attempt;
	path?: string;
};

const defaultExpiry = 30 * 86_400_000;

const hasNewerWork = ({facts: {decision}, events}: Attempt) =>
	decision !== undefined && events.some(event => event.type === 'captured' && Date.parse(event.time) > Date.parse(decision.time));

/** The decision that this clone made, if it still stands. It does not cover work that came after it. */
const localDecision = (attempt: Attempt) => attempt.facts.decision?.kind === attempt.status && !hasNewerWork(attempt) ? attempt.facts.decision : undefined;

const isOlder = (time: string | undefined, age: number) => time !== undefined && Date.now() - Date.parse(time) >= age;

/** Whether the workspace holds nothing beyond the attempt's head; with `isStrict`, no ignored file either. */
async function holdsNothingNew(project: Project, attempt: Attempt, isStrict: boolean): Promise<boolean> {
	const workspace = intactWorkspace(project.repository, attempt);
	const {workspace: {maxFileSize, keep}} = await project.settings();
	const head = attempt.facts.code?.head ?? attempt.base;
	return workspace !== undefined && withSnapshot(workspace, {maxFileSize, isFinal: true}, async ({tree, skipped}, place) => {
		const leftovers = isStrict ? await listLeftovers(place, {provided: readProvided(workspace), keep, skipped}) : [];
		return leftovers.length === 0 && tree === await treeOf(workspace, head);
	});
}

/** Why a workspace can go although nothing was decided here, if it can. The attempt keeps its code either way. */
async function reasonToRelease(project: Project, attempt: Attempt): Promise<string | undefined> {
	const saved = asSavedHere(attempt);
	if (!hasChanges(saved)) {
		return await holdsNothingNew(project, attempt, true) ? 'no changes' : undefined;
	}

	const commit = attempt.facts.rebase ? undefined : await findWholeLanding(project.repository, saved);
	return commit && await holdsNothingNew(project, attempt, false) ? `landed by hand as ${commit.slice(0, 7)}` : undefined;
}

function reasonToWait(attempt: Attempt): string {
	if (!isDecided(attempt)) {
		return 'undecided';
	}

	return hasNewerWork(attempt) ? `edited since it was ${attempt.status}` : (attempt.foundHeads.length > 0 ? 'not wholly in this branch' : `${attempt.status} in another clone`);
}

type Verdict = Pick<Item, 'action' | 'reason'>;

async function weighWorkspace(project: Project, attempt: Attempt, {olderThan = 0}: CleanupOptions): Promise<Verdict> {
	const decision = localDecision(attempt);
	const keep = (reason: string) => ({action: 'keep' as const, reason});
	if (attempt.facts.owner) {
		return keep(attempt.isLive ? 'running' : `crashed; git ait recover ${attempt.shortId}`);
	}

	if (!exists(attempt.workspace!)) {
		return {action: 'remove', reason: 'folder is gone; its work stays in git'};
	}

	const reason = decision?.kind ?? await reasonToRelease(project, attempt);
	if (reason === undefined) {
		return keep(reasonToWait(attempt));
	}

	if (!isOlder(decision?.time ?? attempt.endedAt ?? attempt.startedAt, olderThan)) {
		return keep('too recent');
	}

	const isEdited = decision && intactWorkspace(project.repository, attempt) && !await holdsNothingNew(project, attempt, false);
	return isEdited ? keep(`edited since it was ${decision.kind}`) : {action: 'remove', reason};
}

/** A workspace that cannot be read is kept, and does not stop the cleanup of the others. */
export const judgeWorkspace = async (project: Project, attempt: Attempt, options: CleanupOptions): Promise<Verdict> =>
	weighWorkspace(project, attempt, options).catch((error: unknown) => ({action: 'keep', reason: firstLine(messageOf(error))}));

export const hasExpired = (attempt: Attempt, {olderThan = defaultExpiry}: CleanupOptions) => isOlder(localDecision(attempt)?.time, olderThan);

async function surveyRefs({repository}: Project, attempts: readonly Attempt[]): Promise<Item[]> {
	const refs = await listRefs(repository, [prefixes.code, prefixes.checkpoints]);
	const items: Item[] = [];
	for (const attempt of attempts) {
		// An applied attempt's code stays, since tracing a line needs the exact change.
		const kind = attempt.status === 'discarded' ? 'code' : 'checkpoints';
		const [code, checkpoints] = [refs.get(refName('code', attempt.id)), refs.get(refName('checkpoints', attempt.id))];
		const tips = (kind === 'code' ? [code, checkpoints] : [checkpoints]).filter(oid => oid !== undefined);
		if (tips.length > 0) {
			const bytes = await objectsOnlyBehind(repository, tips, kind === 'code' || !code ? [] : [code]);
			items.push({
				kind, action: 'remove', reason: `${attempt.status}, now expired`, attempt, bytes,
			});
		}
	}

	return items;
}

function surveyKeptFiles({repository}: Project, attempts: ReadonlyMap<string, Attempt>, options: CleanupOptions): Item[] {
	return listDirectory(keptPath(repository)).map(name => {
		const attempt = attempts.get(name.split('-')[0]!);
		const isDue = attempt !== undefined && !attempt.workspace && hasExpired(attempt, options);
		const reason = isDue ? 'add --kept-files to delete' : 'not expired';
		return {
			kind: 'kept files',
			...(isDue && options.keptFiles ? {action: 'remove', reason: `${attempt.status}, now expired`} : {action: 'keep', reason}),
			attempt,
			path: keptPath(repository, name),
			bytes: diskUsage(keptPath(repository, name)),
		};
	});
}

/** Folders of ours that hold nobody's work: spares, and what killed commands left. */
function surveyDisposable({repository}: Project, attempts: ReadonlyMap<string, Attempt>, {olderThan = 0}: CleanupOptions): Item[] {
	const isStale = (folder: string, age: number) => Date.now() - (inspect(folder)?.mtimeMs ?? Date.now()) >= age;
	const anHour = 3_600_000;
	const item = (kind: Item['kind'], reason: string) => (folder: string): Item => ({
		kind, action: 'remove', reason, path: folder, bytes: diskUsage(folder),
	});
	// A draft may be in the making right now.
	const spares = listDirectory(sparesPath(repository)).map(name => sparesPath(repository, name)).filter(folder => isStale(folder, path.basename(folder).startsWith('draft') ? anHour : olderThan));
	const logs = listDirectory(statePath(repository, 'live')).filter(id => attempts.has(id) && !attempts.get(id)!.facts.owner).map(id => livePath(repository, id));
	const leftovers = [...listScratchWorktrees(repository).map(({root}) => root), ...logs.filter(folder => isStale(folder, 24 * anHour))];
	return [...spares.map(folder => item('spare', 'only speeds up the next run')(folder)), ...leftovers.map(folder => item('leftover', 'from a command that was killed')(folder))];
}

export async function survey(project: Project, options: CleanupOptions): Promise<Item[]> {
	const {store} = project;
	const onDisk = new Set([keptPath(project.repository), statePath(project.repository, 'live')].flatMap(folder => listDirectory(folder)).map(name => name.split('-')[0]));
	const {attempts, unreadable} = await loadAttempts(store, store.records.localIds(), attempt => attempt.workspace !== undefined || onDisk.has(attempt.id) || hasExpired(attempt, options));
	warnOfUnreadable(project, unreadable);
	const workspaces: Item[] = [];
	for (const attempt of attempts.filter(({workspace}) => workspace)) {
		workspaces.push({
			kind: 'workspace', ...await judgeWorkspace(project, attempt, options), attempt, path: attempt.workspace, bytes: diskUsage(attempt.workspace!),
		});
	}

	const byId = new Map(attempts.map(attempt => [attempt.id, attempt]));
	return [
		...workspaces,
		// One with a workspace waits for a later cleanup, so that what is saved at its release is not dropped at once.
		...await surveyRefs(project, attempts.filter(attempt => !attempt.workspace && hasExpired(attempt, options))),
		...surveyKeptFiles(project, byId, options),
		...surveyDisposable(project, byId, options),
	];
}
