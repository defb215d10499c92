import path from 'node:path';
import {openProject} from '../../attempts/open-project.js';
import {nextStep, wrapperLines} from '../../report/wrappers.js';
import {chainFolderOf} from '../../setup/hooks/chain-folder.js';
import {initialize, type HooksOutcome} from '../../setup/init.js';
import {activationOf} from '../../setup/shell/activation.js';
import {shownPath} from '../../setup/shown-path.js';
import {defineCommand} from '../command.js';

function hookLines(hooks: HooksOutcome, shown: (file: string) => string): string[] {
	if (hooks.kind === 'off') {
		return ['No hooks installed: core.hooksPath turns them off. Attempts are captured without them.'];
	}

	if (hooks.kind === 'shared') {
		return [
			`No hooks installed: ${shown(hooks.folder)} is part of the project, or outside it.`,
			'Attempts are captured without them. To change it anyway: git ait init --shared',
		];
	}

	const {folder, changes, disabled} = hooks;
	const describe = (name: string) => ({
		created: 'new', inserted: 'added to your script', updated: 'brought up to date', chained: `then runs yours, now ${shown(path.join(chainFolderOf(folder), name))}`,
	});
	return [
		...(changes.length > 0 ? [`Installed hooks in ${shown(folder)}:`] : []),
		...changes.map(({name, action}) => `  ${name.padEnd(16)} ${describe(name)[action]}`),
		...disabled.map(name => `${shown(path.join(folder, name))} is not executable, so git skips it.`),
	];
}

export default defineCommand({
	summary: 'Set up this clone: install git hooks, and wrap the agents on PATH',
	usage: '[--shared]',
	description: 'Hooks go beside any that are there. Wrappers go into .ait/shims, and take effect through git ait shell install; no shell file is changed. Also hides .ait/worktrees from git and rebuilds missing notes. It is safe to run again, and git ait uninstall undoes it. Tracked and global hooks are left alone unless you pass --shared.',
	flags: {
		shared: {description: 'Also change hooks that are tracked, or that other repositories use'},
	},
	examples: ['git ait init', 'git ait init --shared'],
	async run({flags, output}) {
		const project = await openProject(output.note);
		const result = await initialize(project, {canShare: flags.shared});
		const {hooks, wrappers, hasHiddenWorkspaces, hasRebuiltNotes, hasCommits} = result;
		const lines = [
			...hookLines(hooks, file => shownPath(project.repository, file)),
			...wrapperLines(project.repository, wrappers),
			...(hasHiddenWorkspaces ? ['Hid .ait/worktrees from git status.'] : []),
			...(hasRebuiltNotes ? ['Rebuilt missing notes; git log --notes=ait shows them.'] : []),
		];
		const changes = hooks.kind === 'installed' ? hooks.changes : [];
		output.result({
			changed: changes.length + wrappers.written.length + wrappers.removed.length > 0 || hasHiddenWorkspaces || hasRebuiltNotes,
			hooks: {status: hooks.kind, folder: hooks.kind === 'off' ? null : hooks.folder, changes},
			wrappers,
			notesRebuilt: hasRebuiltNotes,
		}, () => lines.join('\n') || 'Already set up; nothing changed.');
		if (output.format === 'text') {
			output.note(`Next: ${hasCommits ? '' : 'make a first commit, then '}${nextStep(wrappers.names, activationOf(project.repository, wrappers.names))}`);
		}

		return 0;
	},
});
