import {hooksFolder} from '../../git/commands/hooks-path.js';
import {linkedGitDirectory} from '../../git/commands/worktree.js';
import type {Repository} from '../../git/repository.js';
import {messageOf} from '../../system/failure.js';
import {exists, listDirectory} from '../../system/files/read.js';
import {oneLine} from '../../system/text/printable.js';
import {readReceipt} from '../receipt.js';
import {findHookSite, missingHooks} from './site.js';

/** A relative `core.hooksPath` may name a folder that the checkout has and a workspace lacks, as husky's does. */
async function absentHooksWarning(repository: Repository, workspace: string | undefined): Promise<string | undefined> {
	const setting = repository.config.get('core.hookspath');
	if (!setting || !workspace) {
		return undefined;
	}

	const gitDirectory = linkedGitDirectory(workspace);
	if (!gitDirectory) {
		return undefined;
	}

	const [inCheckout, inWorkspace] = await Promise.all([
		hooksFolder(repository),
		hooksFolder(repository, {root: workspace, gitDirectory}),
	]);
	if (exists(inWorkspace) || listDirectory(inCheckout).length === 0) {
		return undefined;
	}

	const problem = `No git hooks ran in the workspace, which lacks ${oneLine(setting)} (core.hooksPath)`;
	return `${problem}; workspace.setup can install them.`;
}

/** For hooks that `init` installed, and that no longer run. */
async function displacedHooksWarning(repository: Repository): Promise<string | undefined> {
	if (!readReceipt(repository).hasHooks) {
		return undefined;
	}

	const site = await findHookSite(repository, {canShare: false});
	const missing = site ? missingHooks(site) : [];
	if (missing.length === 0) {
		return undefined;
	}

	return `Git ait's hooks were displaced (${missing.join(', ')}). Nothing was lost; run git ait init again.`;
}

const errorAsWarning = (error: unknown) => `Could not check the git hooks: ${oneLine(messageOf(error))}`;

/** Lines to show after a run. Trouble in reading the hooks is a warning too, so it never changes how a run ends. */
export async function hookWarnings(repository: Repository, workspace: string | undefined): Promise<string[]> {
	const warnings = await Promise.all([
		absentHooksWarning(repository, workspace).catch(errorAsWarning),
		displacedHooksWarning(repository).catch(errorAsWarning),
	]);
	return warnings.filter(warning => warning !== undefined);
}
