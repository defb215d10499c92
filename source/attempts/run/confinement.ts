// Keeps an agent as confined in its workspace as it would be in the checkout. Its ignored files are copied with the
// other local files when the workspace is built. This adds what may differ from run to run.
import {spawnSync} from 'node:child_process';
import path from 'node:path';
import type {
	Adapter, AgentLaunch, Origin, Prepared,
} from '../../agents/adapter.js';
import type {Checkout, Repository} from '../../git/repository.js';
import {ifPossible} from '../../system/failure.js';
import {realPath} from '../../system/files/read.js';
import {remove} from '../../system/files/write.js';
import {someOf} from '../../system/text/wording.js';
import {agentFilesAmong, isConfining} from '../../workspace/agent-files.js';
import {addLocalFiles, isUntouched, replaceWithLocalFile} from '../../workspace/local-files.js';
import {forgetProvided, readProvided, writeProvided} from '../../workspace/markers.js';
import {userCheckout} from '../../workspace/user-checkout.js';
import {findLocalFiles} from '../local-files.js';
import type {Project} from '../project.js';
import type {ActiveRun} from './plan.js';

/** A rule that the user has made since the last run binds the next one. */
function refreshCopies(repository: Repository, workspace: Checkout, files: readonly string[]): void {
	const {copied, made} = readProvided(workspace);
	for (const file of files.filter(file => isUntouched(workspace, copied, file))) {
		copied.set(file, replaceWithLocalFile(repository, workspace, file));
	}

	writeProvided(workspace, {copied, made});
}

/** Gives the workspace the agents' files that the checkout has and no commit does. */
export async function provideAgentFiles(project: Project, run: ActiveRun, workspace: Checkout): Promise<void> {
	const {repository} = project;
	const {entries} = run.start.status;
	if (run.attempt.facts.isFromFork) {
		return;
	}

	// Started inside a workspace, a run has only that one's files to go by, and some are an agent's work.
	if (run.isResumed && userCheckout(repository) !== repository) {
		return;
	}

	const uncommitted = agentFilesAmong(repository.root, entries.map(entry => entry.path));
	if (run.isResumed) {
		const files = [...uncommitted, ...await findLocalFiles(project)].filter(file => isConfining(file));
		refreshCopies(repository, workspace, files);
		addLocalFiles(repository, workspace, files);
	} else {
		addLocalFiles(repository, workspace, uncommitted);
	}
}

/** Each file that was copied into a workspace, under its name in the checkout and under the one that it links to. */
function copiedFiles(checkout: string, workspace: Checkout): {named: Origin[]; linked: Origin[]} {
	const named = [...readProvided(workspace).copied.keys()]
		.map(file => ({original: path.join(checkout, file), copy: path.join(workspace.root, file)}));
	const linked = named.flatMap(({original, copy}) => {
		const target = ifPossible(() => realPath(original)) ?? original;
		return target === original ? [] : [{original: target, copy}];
	});
	return {named, linked};
}

/** Takes back the copies of files that the agent may not read, where its rules cannot be made to cover them. */
function withholdDeniedFiles({notify}: Project, adapter: Adapter, launch: AgentLaunch, workspace: Checkout) {
	const {named, linked} = copiedFiles(launch.checkout, workspace);
	const unprotected = adapter.findUnprotected?.(launch, [...named, ...linked]) ?? [];
	const files = [...new Set(unprotected.map(({copy}) => path.relative(workspace.root, copy)))];
	if (files.length === 0) {
		return;
	}

	const {copied} = readProvided(workspace);
	// The agent needs its own settings, whether or not it may read them.
	const withheld = files.filter(file => isUntouched(workspace, copied, file) && !isConfining(file));
	for (const file of withheld) {
		remove(path.join(workspace.root, file));
	}

	forgetProvided(workspace, withheld);
	const rule = `a rule of ${adapter.name} denies by absolute path`;
	if (withheld.length > 0) {
		notify(`Left out of the workspace, since ${rule}: ${someOf(withheld)}`);
	}

	const remaining = files.filter(file => !withheld.includes(file));
	if (remaining.length > 0) {
		notify(`The agent can read the workspace's copy of what ${rule}: ${someOf(remaining)}`);
	}
}

type AgentRequest = Omit<AgentLaunch, 'checkout' | 'linkedFiles' | 'ask'>;

const askTimeoutMs = 5000;

function askProgram({command: [program = ''], directory, environment}: AgentRequest, words: readonly string[]): string {
	const {stdout} = spawnSync(program, words, {
		cwd: directory, env: environment, stdio: ['ignore', 'pipe', 'ignore'], timeout: askTimeoutMs, encoding: 'utf8',
	});
	return stdout ?? '';
}

/** Lets an adapter prepare its command, knowing what the workspace and its files stand for. */
export function prepareConfined(
	project: Project,
	adapter: Adapter,
	workspace: Checkout,
	request: AgentRequest,
): Prepared {
	const checkout = userCheckout(project.repository).root;
	const ask = (arguments_: readonly string[]) => askProgram(request, arguments_);
	const launch = {
		...request, checkout, ask, linkedFiles: copiedFiles(checkout, workspace).linked,
	};
	withholdDeniedFiles(project, adapter, launch, workspace);
	const prepared = adapter.prepare(launch);
	if (prepared.warning !== undefined) {
		project.notify(prepared.warning);
	}

	return prepared;
}
