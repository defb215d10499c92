// Lists what could be cleaned up and what stays, each with its reason and size. Nothing is removed here.
import path from 'node:path';
import {objectsOnlyBehind} from '../../git/commands/history.js';
import {listRefs} from '../../git/commands/refs.js';
import {statePath, type Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {livePath} from '../../store/live.js';
import {loadAttempts} from '../../store/lookup.js';
import {prefixes, refName} from '../../store/refs/names.js';
import {diskUsage, inspect, listDirectory} from '../../system/files/read.js';
import {listScratchWorktrees} from '../../workspace/scratch.js';
import {keptPath} from '../../workspace/set-aside.js';
import {sparesPath} from '../../workspace/spares.js';
import {warnOfUnreadable, type Project} from '../project.js';
import {
	hasExpired, judgeWorkspace, type CleanupOptions, type Verdict,
} from './verdict.js';

type FolderItem = {kind: 'workspace' | 'kept files' | 'spare' | 'leftover'; path: string};
type RefsItem = {kind: 'code' | 'checkpoints'; path?: undefined};

export type Item = (FolderItem | RefsItem) & Verdict & {bytes: number; attempt?: Attempt};

type AttemptsById = ReadonlyMap<string, Attempt>;

const hourMs = 60 * 60 * 1000;
const dayMs = 24 * hourMs;

/** A folder of kept files or logs is named for its attempt, perhaps with a suffix such as `-2`. */
const attemptIdOf = (folderName: string) => folderName.replace(/-.*/su, '');

const isStale = (folder: string, ageMs: number) => Date.now() - (inspect(folder)?.mtimeMs ?? Date.now()) >= ageMs;

async function surveyWorkspaces(project: Project, attempts: readonly Attempt[], options: CleanupOptions) {
	const items: Item[] = [];
	for (const attempt of attempts) {
		const root = attempt.workspace;
		if (root) {
			const verdict = await judgeWorkspace(project, attempt, root, options);
			items.push({
				kind: 'workspace', ...verdict, attempt, path: root, bytes: diskUsage(root),
			});
		}
	}

	return items;
}

async function surveyRefs(repository: Repository, expired: readonly Attempt[]): Promise<Item[]> {
	const refs = await listRefs(repository, [prefixes.code, prefixes.checkpoints]);
	const items: Item[] = [];
	for (const attempt of expired) {
		const code = refs.get(refName('code', attempt.id));
		const checkpoints = refs.get(refName('checkpoints', attempt.id));
		// An applied attempt's code stays, since tracing a line needs the exact change.
		const dropsCode = attempt.status === 'discarded';
		const dropped = (dropsCode ? [code, checkpoints] : [checkpoints]).filter(oid => oid !== undefined);
		const staying = dropsCode || !code ? [] : [code];
		if (dropped.length > 0) {
			items.push({
				kind: dropsCode ? 'code' : 'checkpoints',
				action: 'remove',
				reason: `${attempt.status}, now expired`,
				attempt,
				bytes: await objectsOnlyBehind(repository, dropped, staying),
			});
		}
	}

	return items;
}

function judgeKeptFiles(attempt: Attempt | undefined, options: CleanupOptions): Verdict {
	if (!attempt || attempt.workspace !== undefined || !hasExpired(attempt, options)) {
		return {action: 'keep', reason: 'not expired'};
	}

	return options.keptFiles
		? {action: 'remove', reason: `${attempt.status}, now expired`}
		: {action: 'keep', reason: 'add --kept-files to delete'};
}

function surveyKeptFiles(repository: Repository, attempts: AttemptsById, options: CleanupOptions): Item[] {
	return listDirectory(keptPath(repository)).map(name => {
		const attempt = attempts.get(attemptIdOf(name));
		const folder = keptPath(repository, name);
		return {
			kind: 'kept files', ...judgeKeptFiles(attempt, options), attempt, path: folder, bytes: diskUsage(folder),
		};
	});
}

function removableFolder(kind: FolderItem['kind'], reason: string, folder: string): Item {
	return {
		kind, action: 'remove', reason, path: folder, bytes: diskUsage(folder),
	};
}

function surveySpares(repository: Repository, {olderThan = 0}: CleanupOptions): Item[] {
	// A draft may be in the making right now.
	const minimumAgeMs = (folder: string) => path.basename(folder).startsWith('draft') ? hourMs : olderThan;
	return listDirectory(sparesPath(repository))
		.map(name => sparesPath(repository, name))
		.filter(folder => isStale(folder, minimumAgeMs(folder)))
		.map(folder => removableFolder('spare', 'only speeds up the next run', folder));
}

/** The scratch worktrees and logs that killed commands left. They hold nobody's work. */
function surveyLeftovers(repository: Repository, attempts: AttemptsById): Item[] {
	const hasEnded = (attempt: Attempt | undefined) => attempt !== undefined && !attempt.facts.owner;
	const logs = listDirectory(statePath(repository, 'live'))
		.filter(id => hasEnded(attempts.get(id)))
		.map(id => livePath(repository, id))
		.filter(folder => isStale(folder, dayMs));
	const worktrees = listScratchWorktrees(repository).map(({root}) => root);
	return [...worktrees, ...logs].map(folder => removableFolder('leftover', 'from a command that was killed', folder));
}

/** The attempts that have a workspace, kept files or logs, or that have expired. */
async function loadCandidates(project: Project, options: CleanupOptions): Promise<Attempt[]> {
	const {repository, store} = project;
	const folderNames = [...listDirectory(keptPath(repository)), ...listDirectory(statePath(repository, 'live'))];
	const idsOnDisk = new Set(folderNames.map(name => attemptIdOf(name)));
	const isCandidate = (attempt: Attempt) =>
		attempt.workspace !== undefined || idsOnDisk.has(attempt.id) || hasExpired(attempt, options);
	const {attempts, unreadable} = await loadAttempts(store, store.records.localIds(), isCandidate);
	warnOfUnreadable(project, unreadable);
	return attempts;
}

export async function survey(project: Project, options: CleanupOptions): Promise<Item[]> {
	const {repository} = project;
	const attempts = await loadCandidates(project, options);
	const workspaces = await surveyWorkspaces(project, attempts, options);
	// One with a workspace waits for a later cleanup, so that what is saved at its release is not dropped at once.
	const expired = attempts.filter(attempt => !attempt.workspace && hasExpired(attempt, options));
	const byId = new Map(attempts.map(attempt => [attempt.id, attempt]));
	return [
		...workspaces,
		...await surveyRefs(repository, expired),
		...surveyKeptFiles(repository, byId, options),
		...surveySpares(repository, options),
		...surveyLeftovers(repository, byId),
	];
}
