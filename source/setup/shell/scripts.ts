// The scripts all end in .sh, whichever shell they are for, since that is what the bundler loads as text.
import path from 'node:path';
import process from 'node:process';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import activateBoth from './activate.bash-zsh.sh';
import activateBash from './activate.bash.sh';
import activateFish from './activate.fish.sh';
import activateZsh from './activate.zsh.sh';
import completeBash from './complete.bash.sh';
import completeFish from './complete.fish.sh';
import completeZsh from './complete.zsh.sh';

export const shells = ['bash', 'zsh', 'fish'] as const;

export type Shell = typeof shells[number];

const joined = (...scripts: string[]) => scripts.map(script => script.replaceAll(/^# shellcheck .*\n/gmu, '').trim()).join('\n\n');

const activations = {bash: [activateBoth, activateBash], zsh: [activateBoth, activateZsh], fish: [activateFish]};
const completions = {bash: completeBash, zsh: completeZsh, fish: completeFish};

export const completionScript = (shell: Shell) => joined(completions[shell]);

export const activationScript = (shell: Shell) =>
	joined(`# git-ait for ${shell}: wrappers inside repositories where you ran git ait init, a plain ait, and completion.`, ...activations[shell], completions[shell]);

/** The one named, or else the user's login shell. */
export function chooseShell(name: string | undefined): Shell {
	const wanted = name ?? path.basename(process.env.SHELL ?? '');
	const shell = shells.find(shell => shell === wanted);
	if (!shell) {
		throw usageFailure(name === undefined
			? `Cannot tell your shell from SHELL="${oneLine(process.env.SHELL ?? '')}"; pass --shell bash, zsh or fish.`
			: `The shell must be bash, zsh or fish, not "${oneLine(name)}".`);
	}

	return shell;
}
