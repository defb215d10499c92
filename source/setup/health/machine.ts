// What git-ait needs of the machine, whatever the repository.
import process from 'node:process';
import {gitVersion, isGitRecent, leastGitVersion} from '../../git/commands/version.js';
import {refreshScript, shellState} from '../shell/install.js';
import {shells, type Shell} from '../shell/scripts.js';
import {programsOnPath} from '../wrappers/agent-programs.js';
import {fine, type Finding} from './finding.js';
import {checkNodegit, checkPty} from './native-packages.js';

function checkGit(version: string): Finding {
	if (isGitRecent(version)) {
		return fine('git', version);
	}

	return {
		check: 'git',
		level: 'fault',
		summary: `${version} is too old`,
		cost: 'Applying an attempt may fail.',
		remedy: [`Install git ${leastGitVersion} or later.`],
	};
}

function checkPath(): Finding {
	const missing = ['git-ait', 'node'].filter(name => programsOnPath(name).length === 0);
	if (missing.length === 0) {
		return fine('node', process.versions.node);
	}

	return {
		check: 'node',
		level: 'warning',
		summary: `${missing.join(' and ')} not on PATH`,
		cost: 'Wrapped agents run unrecorded, and the hooks do nothing.',
		remedy: ['Add Node\'s folder and npm\'s global bin folder to PATH.'],
	};
}

const staleScript = (shell: Shell): Finding => ({
	check: 'shell',
	level: 'warning',
	summary: `the script for ${shell} is missing, or from another version`,
	cost: 'New terminals may not turn the wrappers on.',
	remedy: [`git ait shell install --shell ${shell}`],
	async fix() {
		refreshScript(shell);
	},
});

export const checkMachine = async (): Promise<Finding[]> => [
	checkGit(await gitVersion()),
	checkPath(),
	checkNodegit(),
	checkPty(),
	...shells.filter(shell => shellState(shell) === 'stale').map(shell => staleScript(shell)),
];
