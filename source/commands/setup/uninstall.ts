import {openProject} from '../../attempts/open-project.js';
import {shownPath} from '../../setup/shown-path.js';
import {uninstall} from '../../setup/uninstall.js';
import {count, someOf} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Undo init: remove hooks and wrappers, keep history and all work',
	usage: '[--shared]',
	description: 'Each hook and info/exclude go back to what they were, with any later edits of yours. Our wrappers, and workspaces with no work in them, are removed. Records, notes and the other workspaces stay.',
	flags: {
		shared: {description: 'Also take our lines out of tracked or global hooks that someone else set up'},
	},
	examples: ['git ait uninstall'],
	async run({flags, output}) {
		const project = await openProject(output.note);
		const {restored, left, shared, released, kept, unwrapped, hasRestoredExclusions} = await uninstall(project, {canShare: flags.shared});
		const shown = (file: string) => shownPath(project.repository, file);
		const done = [
			...(restored.length > 0 ? [`Took git ait out of ${count(restored.length, 'hook')}.`] : []),
			...(unwrapped.length > 0 ? [`Removed the wrappers: ${someOf(unwrapped, 10)}.`] : []),
			...(hasRestoredExclusions ? ['Restored info/exclude.'] : []),
			...(released.length > 0 ? [`Removed ${count(released.length, 'empty workspace')}.`] : []),
		];
		const lines = [
			...(done.length > 0 ? done : ['Nothing to remove.']),
			...(kept.length > 0 ? [`Kept ${count(kept.length, 'workspace')}: ${someOf(kept.map(root => shown(root)), 2)}`] : []),
			...shared.map(folder => `Left the shared hooks in ${shown(folder)}; --shared removes our part of them.`),
			...left.map(file => `Left ${shown(file)}, which needs a look: it or its hook was changed since init.`),
			...(project.store.records.size > 0 ? [`The history of ${count(project.store.records.size, 'attempt')} stays; git ait list shows it.`] : []),
		];
		output.result({
			changed: done.length > 0, hooks: {restored, left, shared}, wrappers: {removed: unwrapped}, workspaces: {released, kept},
		}, () => lines.join('\n'));
		return 0;
	},
});
