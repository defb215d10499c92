// What git-ait needs of the machine, whatever the repository.
import {createRequire} from 'node:module';
import process from 'node:process';
import {gitVersion, isGitRecent, leastGitVersion} from '../../git/commands/version.js';
import {messageOf} from '../../system/failure.js';
import {firstLine} from '../../system/text/printable.js';
import {refreshScript, shellState} from '../shell/install.js';
import {shells} from '../shell/scripts.js';
import {programsOnPath} from '../wrappers/agent-programs.js';
import {fine, type Finding} from './finding.js';

function checkGit(version: string): Finding {
	return isGitRecent(version)
		? fine('git', version)
		: {
			check: 'git', level: 'fault', summary: `${version} is too old`, cost: 'Applying an attempt may fail.', remedy: [`Install git ${leastGitVersion} or later.`],
		};
}

function checkPath(): Finding {
	const missing = ['git-ait', 'node'].filter(name => programsOnPath(name).length === 0);
	return missing.length === 0
		? fine('node', process.versions.node)
		: {
			check: 'node',
			level: 'warning',
			summary: `${missing.join(' and ')} not on PATH`,
			cost: 'Wrapped agents run unrecorded, and the hooks do nothing.',
			remedy: ['Add Node\'s folder and npm\'s global bin folder to PATH.'],
		};
}

/** Why an optional native package does not load, if it does not. */
export function loadProblem(name: string): string | undefined {
	try {
		createRequire(import.meta.filename)(name);
		return undefined;
	} catch (error) {
		const reason = firstLine(messageOf(error));
		return reason.startsWith('Cannot find module') ? 'not installed, or not built' : `does not load: ${reason.slice(0, 160)}`;
	}
}

const nativePackages = [
	{
		check: 'nodegit',
		name: 'nodegit',
		level: 'note',
		cost: 'The browser reads through git, about 10 ms slower for each diff.',
		remedy: ['Optional: install git-ait without --ignore-scripts, with a C++ compiler', 'and libkrb5-dev present. It compiles for some minutes.'],
	},
	{
		check: 'node-pty',
		name: '@lydell/node-pty',
		level: 'warning',
		cost: 'Agents run as usual, but what they print on a terminal is not recorded.',
		remedy: ['Install git-ait again, without --omit=optional.'],
	},
] satisfies Array<Omit<Finding, 'summary'> & {name: string}>;

const checkShells = () => shells.filter(shell => shellState(shell) === 'stale').map((shell): Finding => ({
	check: 'shell',
	level: 'warning',
	summary: `the script for ${shell} is missing, or from another version`,
	cost: 'New terminals may not turn the wrappers on.',
	remedy: [`git ait shell install --shell ${shell}`],
	async fix() {
		refreshScript(shell);
	},
}));

export const checkMachine = async (): Promise<Finding[]> => [
	checkGit(await gitVersion()),
	checkPath(),
	...nativePackages.map(({name, ...finding}) => {
		const summary = loadProblem(name);
		return summary === undefined ? fine(finding.check, 'loads') : {...finding, summary};
	}),
	...checkShells(),
];
