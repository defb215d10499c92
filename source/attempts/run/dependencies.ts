// Gives a workspace the checkout's installed dependencies, and says where they fall short.
import type {Checkout} from '../../git/repository.js';
import type {Environment} from '../../system/process/environment.js';
import type {Interruption} from '../../system/process/interruption.js';
import {someOf} from '../../system/text/wording.js';
import {copyDependencies} from '../../workspace/dependencies/copy.js';
import {findReaches} from '../../workspace/dependencies/find-reaches.js';
import {listInstalled} from '../../workspace/dependencies/installed.js';
import {listStaleLockFiles} from '../../workspace/dependencies/lock-files.js';
import {Relocation} from '../../workspace/dependencies/relocation.js';
import {readDependencies} from '../../workspace/markers.js';
import {readReaches, writeReaches} from '../../workspace/reaches.js';
import type {Project} from '../project.js';

export async function provideDependencies(
	project: Project,
	{interruption}: {interruption: Interruption},
	workspace: Checkout,
	entries: readonly string[],
): Promise<void> {
	const {repository, notify} = project;
	const settings = await project.settings();
	if (settings.workspace.dependencies) {
		const isInterrupted = () => interruption.signal !== undefined;
		await copyDependencies(repository, workspace, entries, {notify, isInterrupted});
	}
}

export async function mentionStaleLockFiles(project: Project, workspace: Checkout): Promise<void> {
	const {workspace: {setup}} = await project.settings();
	// Setup may have installed anew, and then the checkout's lock file says nothing of what is installed.
	const checkoutRoot = setup.length === 0 ? project.repository.root : undefined;
	const stale = listStaleLockFiles(workspace.root, readDependencies(workspace), checkoutRoot);
	if (stale.length > 0) {
		const problem = `The workspace's lock file differs from the one that was installed: ${someOf(stale)}.`;
		project.notify(`${problem}\nIt has copies of your checkout's dependencies, so it may need an install.`);
	}
}

/** Records what leads from the workspace to the checkout's code, and names whatever is new. */
export async function noteReaches(
	{repository, notify}: Project,
	workspace: Checkout,
	environment: Environment,
	installed: string[] | undefined,
): Promise<void> {
	const relocation = new Relocation(repository, workspace.root);
	const reaches = findReaches(relocation, environment, installed ?? await listInstalled(workspace));
	const known = readReaches(workspace);
	const added = reaches.filter(reach => !known.includes(reach));
	writeReaches(workspace, reaches);
	if (added.length > 0) {
		const problem = `Commands in the workspace can still load your checkout's code, through ${someOf(added)}.`;
		notify(`${problem}\nA check that passes there does not count for --apply auto or land.`);
	}
}
