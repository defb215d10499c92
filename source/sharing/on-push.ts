// Sharing along with `git push`, for those who set `ait.shareOnPush`.
import path from 'node:path';
import type {Project} from '../attempts/project.js';
import {isEnabled} from '../git/commands/config.js';
import {messageOf} from '../system/failure.js';
import {exists} from '../system/files/read.js';
import {firstLine} from '../system/text/printable.js';
import {count} from '../system/text/wording.js';
import {defaultRemote} from './remote.js';
import {idOf} from './round.js';
import {syncHistory} from './sync.js';

const patience = 10_000;

/** Never throws, prompts or waits for long. A push to another remote, such as a public fork, shares nothing with it. */
export async function shareOnPush({repository, notify}: Project, [pushedTo]: readonly string[]): Promise<void> {
	const remote = defaultRemote(repository);
	if (!isEnabled(repository.config, 'ait.shareOnPush') || remote === undefined || (remote !== pushedTo && !repository.config.get('ait.remote'))) {
		return;
	}

	const signal = AbortSignal.timeout(patience);
	try {
		// The hook is running already. Without it, Git LFS would not upload the files that code points to.
		const withoutCode = exists(path.join(repository.commonDirectory, 'lfs', 'objects'));
		const outcome = await syncHistory(repository, {
			direction: 'push', isUnattended: true, noVerify: true, withoutCode, signal,
		});
		const attempts = new Set(outcome.sent.filter(({ref}) => ref.startsWith('refs/ait/')).map(({ref}) => idOf(ref)));
		if (outcome.rejected.length > 0) {
			notify(`git ait: ${outcome.remote} refused ${count(outcome.rejected.length, 'ref')}; git ait push says why.`);
		} else if (attempts.size > 0) {
			notify(`git ait: shared ${count(attempts.size, 'record')} with ${outcome.remote}.`);
		}
	} catch (error) {
		notify(`git ait: history was not shared; run git ait push. ${signal.aborted ? 'The remote took too long.' : firstLine(messageOf(error))}`);
	}
}
