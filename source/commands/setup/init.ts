import path from 'node:path';
import {openProject} from '../../attempts/open-project.js';
import type {Repository} from '../../git/repository.js';
import {nextStep, wrapperLines} from '../../report/wrappers.js';
import {chainFolderOf} from '../../setup/hooks/chain-folder.js';
import {initialize, type HooksOutcome, type InitResult} from '../../setup/init.js';
import {activationOf} from '../../setup/shell/activation.js';
import {shownPath} from '../../setup/shown-path.js';
import {describeObstacle} from '../../workspace/root-choice.js';
import {defineCommand} from '../command.js';

const hookNameWidth = 16;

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
	const lines = changes.length > 0 ? [`Installed hooks in ${shown(folder)}:`] : [];
	for (const {name, action} of changes) {
		const descriptions = {
			created: 'new',
			inserted: 'added to your script',
			updated: 'brought up to date',
			chained: `then runs yours, now ${shown(path.join(chainFolderOf(folder), name))}`,
		};
		lines.push(`  ${name.padEnd(hookNameWidth)} ${descriptions[action]}`);
	}

	return [...lines, ...disabled.map(name => `${shown(path.join(folder, name))} is not executable, so git skips it.`)];
}

function initText(repository: Repository, result: InitResult): string {
	const lines = [
		...hookLines(result.hooks, file => shownPath(repository, file)),
		...wrapperLines(repository, result.wrappers),
	];
	if (result.hasRebuiltNotes) {
		lines.push('Rebuilt missing notes; git log --notes=ait shows them.');
	}

	return lines.join('\n') || 'Already set up; nothing changed.';
}

function initJson({hooks, wrappers, hasRebuiltNotes}: InitResult) {
	const changes = hooks.kind === 'installed' ? hooks.changes : [];
	const changedFileCount = changes.length + wrappers.written.length + wrappers.removed.length;
	return {
		changed: changedFileCount > 0 || hasRebuiltNotes,
		hooks: {status: hooks.kind, folder: hooks.kind === 'off' ? null : hooks.folder, changes},
		wrappers,
		notesRebuilt: hasRebuiltNotes,
	};
}

export default defineCommand({
	summary: 'Set up this clone: install git hooks, and wrap the agents on PATH',
	usage: '[--shared]',
	description: `
		Hooks go beside any that are there. Wrappers go into .ait/shims, and take effect through git ait shell
		install; no shell file is changed. Also rebuilds missing notes. It is safe to run again, and git ait uninstall
		undoes it. Tracked and global hooks are left alone unless you pass --shared.
	`,
	flags: {
		shared: {description: 'Also change hooks that are tracked, or that other repositories use'},
	},
	examples: ['git ait init', 'git ait init --shared'],
	async run({flags, output}) {
		const project = await openProject(output.note);
		const result = await initialize(project, {canShare: flags.shared});
		output.result(initJson(result), () => initText(project.repository, result));
		if (result.rootObstacle !== undefined) {
			output.note(describeObstacle(result.rootObstacle));
		}

		if (output.format === 'text') {
			const {names} = result.wrappers;
			const step = nextStep(names, activationOf(project.repository, names));
			output.note(result.hasCommits ? `Next: ${step}` : `Next: make a first commit, then ${step}`);
		}

		return 0;
	},
});
