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

function inPlaceLines({inPlace, agentHooks}: InitResult): string[] {
	if (inPlace !== 'begun') {
		return inPlace === 'off'
			? ['Conversations in this checkout are not recorded, since ait.inPlace is false.']
			: [];
	}

	return [
		'From now on, conversations in this checkout and its worktrees are recorded.',
		'  Reads   the transcripts that Claude Code, Codex, Gemini, Copilot and OpenCode keep on this machine',
		'  Shares  on git ait push, only the turns behind lines that you have pushed',
		'  Off     git config ait.inPlace false',
		...(agentHooks ? [] : ['  More    git ait init --agent-hooks also sees what their shell commands write']),
	];
}

function agentHookLines({agentHooks}: InitResult): string[] {
	if (agentHooks?.length === 0) {
		return ['Found no agent to add hooks to. Once you have installed one: git ait repair'];
	}

	return (agentHooks ?? []).flatMap(({agent, file, state, remark, isNew}) => {
		if (state === 'unusable') {
			return [`Could not add hooks for ${agent}, and left ${file} as it is: ${remark}.`];
		}

		const todo = remark === undefined ? [] : [`  ${remark}`];
		return isNew || todo.length > 0
			? [`${isNew ? 'Added hooks' : 'There are hooks'} for ${agent} in ${file}`, ...todo]
			: [];
	});
}

function initText(repository: Repository, result: InitResult): string {
	const lines = [
		...hookLines(result.hooks, file => shownPath(repository, file)),
		...wrapperLines(repository, result.wrappers),
		...inPlaceLines(result),
		...agentHookLines(result),
	];
	if (result.hasRebuiltNotes) {
		lines.push('Rebuilt missing notes; git log --notes=ait shows them.');
	}

	return lines.join('\n') || 'Already set up; nothing changed.';
}

function initJson({hooks, wrappers, hasRebuiltNotes, inPlace, agentHooks = []}: InitResult) {
	const changes = hooks.kind === 'installed' ? hooks.changes : [];
	const changedFileCount = changes.length + wrappers.written.length + wrappers.removed.length;
	return {
		changed: changedFileCount > 0 || hasRebuiltNotes || inPlace === 'begun' || agentHooks.some(({isNew}) => isNew),
		inPlace: inPlace !== 'off',
		agentHooks: agentHooks.map(({agent, file, state, remark}) => ({
			agent, file, state, remark: remark ?? null,
		})),
		hooks: {status: hooks.kind, folder: hooks.kind === 'off' ? null : hooks.folder, changes},
		wrappers,
		notesRebuilt: hasRebuiltNotes,
	};
}

export default defineCommand({
	summary: 'Set up this clone, and record the agents that work in it',
	usage: '[--agent-hooks] [--shared]',
	description: `
		Conversations in this checkout and its worktrees are then read from the agents' own transcripts.
		Git hooks go beside any that are there. Wrappers go into .ait/shims, and take effect through git ait shell
		install; no shell file is changed. Also rebuilds missing notes. It is safe to run again, and git ait uninstall
		undoes it. Tracked and global hooks are left alone unless you pass --shared.
	`,
	flags: {
		'agent-hooks': {description: 'Add hooks to your agents\' settings, to see what their shell commands write'},
		shared: {description: 'Also change hooks that are tracked, or that other repositories use'},
	},
	examples: ['git ait init', 'git ait init --agent-hooks'],
	async run({flags, output}) {
		const project = await openProject(output.note);
		const result = await initialize(project, {
			canShare: flags.shared,
			begins: true,
			addsAgentHooks: flags['agent-hooks'],
		});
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
