// Ends an attempt's server and its browser.
import {spawnSync} from 'node:child_process';
import process from 'node:process';
import {isClaimedElsewhere} from '../../git/commands/worktree.js';
import {statePath, type Repository} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {browsersPath, readServer, serversPath} from '../../store/server.js';
import {ifPossible} from '../../system/failure.js';
import {withLock} from '../../system/files/lock.js';
import {exists, listDirectory} from '../../system/files/read.js';
import {remove} from '../../system/files/write.js';
import type {Environment} from '../../system/process/environment.js';
import {endMarkedUsers} from '../../system/process/processes.js';

export const browserProgram = 'agent-browser';

const closeTimeoutMs = 15_000;
const idleTimeoutMs = 30 * 60_000;

export const serverMark = (id: string) => `AIT_SERVER=${id}`;

/** With any of these, attempts would share cookies, or use those of the person's own browser. */
const sharingVariables = ['PROFILE', 'RESTORE', 'SESSION_NAME', 'STATE', 'AUTO_CONNECT', 'CDP'];

export const browserEnvironment = (repository: Repository, {id, shortId}: Attempt): Environment => ({
	AGENT_BROWSER_IDLE_TIMEOUT_MS: String(idleTimeoutMs),
	...process.env,
	...Object.fromEntries(sharingVariables.map(name => [`AGENT_BROWSER_${name}`, undefined])),
	AGENT_BROWSER_SESSION: `ait-${shortId}`,
	AGENT_BROWSER_SCREENSHOT_DIR: browsersPath(repository, id),
});

export const withServerLock = async (repository: Repository, id: string, work: () => Promise<void>) =>
	withLock(statePath(repository, 'locks', `server-${id}`), work);

/** The caller holds the server's lock. */
export async function endServer(repository: Repository, {id, workspace}: Attempt): Promise<void> {
	const server = readServer(repository, id);
	// Its process group also has the processes that were started with a clean environment.
	if (server) {
		ifPossible(() => process.kill(-server.owner.pid, 'SIGTERM'));
	}

	await endMarkedUsers(workspace ?? serversPath(repository, id), serverMark(id), true);
	remove(serversPath(repository, id));
}

export async function stopServing(repository: Repository, attempt: Attempt): Promise<void> {
	const {id, workspace} = attempt;
	// A copy of a repository still names the original's workspaces, whose processes are not its own to end.
	if (workspace !== undefined && isClaimedElsewhere(repository, workspace)) {
		return;
	}

	if (exists(browsersPath(repository, id))) {
		const env = browserEnvironment(repository, attempt);
		spawnSync(browserProgram, ['close'], {
			cwd: repository.commonDirectory, env, stdio: 'ignore', timeout: closeTimeoutMs,
		});
		remove(browsersPath(repository, id));
	}

	if (exists(serversPath(repository, id))) {
		await withServerLock(repository, id, async () => endServer(repository, attempt));
	}
}

/** The attempts that have a server or a browser. */
export const servedIds = (repository: Repository) =>
	[...new Set([...listDirectory(serversPath(repository)), ...listDirectory(browsersPath(repository))])];
