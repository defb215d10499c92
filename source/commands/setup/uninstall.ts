import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {shownPath} from '../../setup/shown-path.js';
import {uninstall, type UninstallResult} from '../../setup/uninstall.js';
import {count, someOf} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';

function removedLines({restored, unwrapped, hasRestoredExclusions, released, agentHooks}: UninstallResult): string[] {
	const lines = agentHooks.cleaned.map(file => `Took our hooks out of ${file}.`);
	if (restored.length > 0) {
		lines.push(`Took git ait out of ${count(restored.length, 'hook')}.`);
	}

	if (unwrapped.length > 0) {
		lines.push(`Removed the wrappers: ${someOf(unwrapped, 10)}.`);
	}

	if (hasRestoredExclusions) {
		lines.push('Restored info/exclude.');
	}

	if (released.length > 0) {
		lines.push(`Removed ${count(released.length, 'empty workspace')}.`);
	}

	return lines;
}

function keptLines({repository, store}: Project, {kept, shared, left, agentHooks}: UninstallResult): string[] {
	const shown = (file: string) => shownPath(repository, file);
	const lines = [];
	if (kept.length > 0) {
		lines.push(`Kept ${count(kept.length, 'workspace')}: ${someOf(kept.map(root => shown(root)), 2)}`);
	}

	lines.push(
		...shared.map(folder => `Left the shared hooks in ${shown(folder)}; --shared removes our part of them.`),
		...agentHooks.left.map(file => `Left our hooks in ${file}, which could not be changed. They do nothing now.`),
		...left.map(file => `Left ${shown(file)}, which needs a look: it or its hook was changed since init.`),
	);
	if (store.records.size > 0) {
		lines.push(`The history of ${count(store.records.size, 'attempt')} stays; git ait list shows it.`);
	}

	return lines;
}

const uninstallJson = ({restored, left, shared, unwrapped, released, kept, agentHooks}: UninstallResult) => ({
	agentHooks,
	hooks: {restored, left, shared},
	wrappers: {removed: unwrapped},
	workspaces: {released, kept},
});

export default defineCommand({
	summary: 'Undo init: remove hooks and wrappers, keep history and all work',
	usage: '[--shared]',
	description: `
		Each hook and info/exclude go back to what they were, with any later edits of yours. Our wrappers, and
		workspaces with no work in them, are removed. Records, notes and the other workspaces stay. Our hooks leave
		the agents' settings too, unless another clone uses them.
	`,
	flags: {
		shared: {description: 'Also take our lines out of tracked or global hooks that someone else set up'},
	},
	examples: ['git ait uninstall'],
	async run({flags, output}) {
		const project = await openProject(output.note);
		const result = await uninstall(project, {canShare: flags.shared});
		const removed = removedLines(result);
		output.result({changed: removed.length > 0, ...uninstallJson(result)}, () => [
			removed.join('\n') || 'Nothing to remove.',
			...keptLines(project, result),
		].join('\n'));
		return 0;
	},
});
