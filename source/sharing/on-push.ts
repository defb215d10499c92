// Sharing along with `git push`, for those who set `ait.shareOnPush`.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {readConversations} from '../attempts/open-project.js';
import type {Project} from '../attempts/project.js';
import {isEnabled} from '../git/commands/config.js';
import type {Repository} from '../git/repository.js';
import {messageOf} from '../system/failure.js';
import {exists} from '../system/files/read.js';
import {firstLine} from '../system/text/printable.js';
import {count} from '../system/text/wording.js';
import {configuredChoice} from './choose.js';
import {defaultRemote} from './remote.js';
import {idOf} from './round.js';
import {syncHistory, type SyncOutcome} from './sync.js';

const timeoutMs = 10_000;

/** Unless `ait.remote` says where history goes, a push to another remote, such as a public fork, shares nothing. */
function shouldShare(repository: Repository, pushedTo: string | undefined): boolean {
	const remote = defaultRemote(repository);
	if (!isEnabled(repository.config, 'ait.shareOnPush') || remote === undefined) {
		return false;
	}

	return remote === pushedTo || Boolean(repository.config.get('ait.remote'));
}

function reportOutcome({notify}: Project, {remote, sent, rejected, heldBack}: SyncOutcome): void {
	if (heldBack.length > 0) {
		notify('git ait: some history seems to hold a secret, and stays here; git ait push names it.');
	}

	const sentIds = new Set(sent.filter(({ref}) => ref.startsWith('refs/ait/')).map(({ref}) => idOf(ref)));
	if (rejected.length > 0) {
		notify(`git ait: ${remote} refused ${count(rejected.length, 'ref')}; git ait push says why.`);
	} else if (sentIds.size > 0) {
		notify(`git ait: shared ${count(sentIds.size, 'record')} with ${remote}.`);
	}
}

/** Git gives the hook a line for each ref: `LOCAL-REF COMMIT REMOTE-REF OLD-COMMIT`. */
function readBranchTipsBeingPushed(): string[] {
	const input = process.stdin.isTTY ? '' : fs.readFileSync(0, 'utf8');
	return [...input.matchAll(/ ([\da-f]{40,64}) refs\/heads\/\S+ [\da-f]+$/gmu)].flatMap(([, commit]) => commit ?? []);
}

/** Runs in the pre-push hook, so it never throws, prompts or waits for long. */
export async function shareOnPush(project: Project, [pushedTo]: readonly string[]): Promise<void> {
	const {repository, notify} = project;
	if (!shouldShare(repository, pushedTo)) {
		return;
	}

	const signal = AbortSignal.timeout(timeoutMs);
	try {
		// This push skips the pre-push hook, which is already running. Git LFS uploads its files in that hook, so code
		// that may point to such files has to wait.
		const usesLfs = exists(path.join(repository.commonDirectory, 'lfs', 'objects'));
		const beingPushed = readBranchTipsBeingPushed();
		await readConversations(project);
		const outcome = await syncHistory(repository, {
			direction: 'push',
			choice: configuredChoice(repository, beingPushed),
			beingPushed,
			isUnattended: true,
			noVerify: true,
			withoutCode: usesLfs,
			signal,
		});
		reportOutcome(project, outcome);
	} catch (error) {
		const reason = signal.aborted ? 'The remote took too long.' : firstLine(messageOf(error));
		notify(`git ait: history was not shared; run git ait push. ${reason}`);
	}
}
