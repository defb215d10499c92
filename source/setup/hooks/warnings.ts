import {hooksFolder} from '../../git/commands/hooks-path.js';
import {linkedGitDirectory} from '../../git/commands/worktree.js';
import type {Repository} from '../../git/repository.js';
import {messageOf} from '../../system/failure.js';
import {exists, listDirectory} from '../../system/files/read.js';
import {oneLine} from '../../system/text/printable.js';
import {readReceipt} from '../receipt.js';
import {findHookSite, missingHooks} from './site.js';

/** One line if a relative `core.hooksPath` names a folder that the checkout has and this workspace lacks, as husky's does. */
async function absentHooksWarning(repository: Repository, workspace: string | undefined): Promise<string | undefined> {
	const setting = repository.config.get('core.hookspath');
	const gitDirectory = setting && workspace && linkedGitDirectory(workspace);
	if (!gitDirectory) {
		return undefined;
	}

	const [here, there] = await Promise.all([hooksFolder(repository), hooksFolder(repository, {root: workspace, gitDirectory})]);
	return !exists(there) && listDirectory(here).length > 0
		? `No git hooks ran in the workspace, which lacks ${oneLine(setting)} (core.hooksPath); workspace.setup can install them.`
		: undefined;
}

/** One line if hooks that `init` installed no longer run. */
async function displacedHooksWarning(repository: Repository): Promise<string | undefined> {
	const site = readReceipt(repository).hasHooks ? await findHookSite(repository, {canShare: false}) : undefined;
	const missing = site ? missingHooks(site) : [];
	return missing.length > 0 ? `Git ait's hooks were displaced (${missing.join(', ')}). Nothing was lost; run git ait init again.` : undefined;
}

/** Both warnings. Trouble in reading the hooks is one too, so that it never changes how a run ends. */
export async function hookWarnings(repository: Repository, workspace: string | undefined): Promise<string[]> {
	const results = await Promise.allSettled([absentHooksWarning(repository, workspace), displacedHooksWarning(repository)]);
	return results.flatMap(result => result.status === 'fulfilled' ? result.value ?? [] : `Could not check the git hooks: ${oneLine(messageOf(result.reason))}`);
}
