// Projects prepare a new worktree in their post-checkout hook. Our own checkout runs no hooks, so it is run here.
import {Buffer} from 'node:buffer';
import {hasHook, runHook} from '../../git/commands/hook-run.js';
import {hooksFolder} from '../../git/commands/hooks-path.js';
import type {Checkout, Repository} from '../../git/repository.js';
import {plainOutput} from '../../system/text/printable.js';
import type {Project} from '../project.js';
import type {Session} from './session.js';

const hookName = 'post-checkout';

// Only the last event of each hook is known here, so any hook in git's settings may be one.
const mayHaveConfiguredHook = ({config}: Repository) => [...config.keys()].some(key => /^hook\..+\.event$/su.test(key));

/** Runs the hook as `git worktree add` does, which keeps the worktree if it fails. Resolves with whether it ran. */
export async function runPostCheckout(
	{repository, notify, onStep}: Project,
	session: Session,
	workspace: Checkout,
	commit: string,
): Promise<boolean> {
	const folder = await hooksFolder(repository, repository);
	if (!hasHook(folder, hookName) && !mayHaveConfiguredHook(repository)) {
		return false;
	}

	await session.refresh();
	const noCommit = '0'.repeat(commit.length);
	const {passed, output} = await runHook(workspace, folder, [hookName, noCommit, commit, '1'], session.environment);
	if (output !== '') {
		session.record?.(Buffer.from(`\n[Hook: ${hookName}]\n${output}\n`));
	}

	const lines = output === '' ? [] : output.split('\n').map(line => `  ${plainOutput(line)}`);
	if (!passed) {
		notify([`Your ${hookName} hook failed, so the workspace may lack what it prepares.`, ...lines].join('\n'));
	} else if (lines.length > 0 && !onStep) {
		notify([`Hook: ${hookName}`, ...lines].join('\n'));
	}

	return true;
}
