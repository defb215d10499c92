// The scripts all end in .sh, whichever shell they are for, since that is what the bundler loads as text.
import path from 'node:path';
import process from 'node:process';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {withoutLintNotes} from '../lint-notes.js';
import activateBoth from './activate.bash-zsh.sh';
import activateBash from './activate.bash.sh';
import activateFish from './activate.fish.sh';
import activateZsh from './activate.zsh.sh';
import completeBash from './complete.bash.sh';
import completeFish from './complete.fish.sh';
import completeZsh from './complete.zsh.sh';

export const shells = ['bash', 'zsh', 'fish'] as const;

export type Shell = typeof shells[number];

const joinScripts = (...scripts: string[]) => scripts.map(script => withoutLintNotes(script).trim()).join('\n\n');

const activations = {bash: [activateBoth, activateBash], zsh: [activateBoth, activateZsh], fish: [activateFish]};
const completions = {bash: completeBash, zsh: completeZsh, fish: completeFish};

export const completionScript = (shell: Shell) => joinScripts(completions[shell]);

export function activationScript(shell: Shell): string {
	const contents = 'wrappers inside repositories where you ran git ait init, a plain ait, and completion';
	return joinScripts(`# git-ait for ${shell}: ${contents}.`, ...activations[shell], completions[shell]);
}

/** The shell that is named, or else the user's login shell. */
export function chooseShell(name: string | undefined): Shell {
	const loginShell = process.env.SHELL ?? '';
	const wanted = name ?? path.basename(loginShell);
	const shell = shells.find(shell => shell === wanted);
	if (!shell) {
		throw usageFailure(name === undefined
			? `Cannot tell your shell from SHELL="${oneLine(loginShell)}"; pass --shell bash, zsh or fish.`
			: `The shell must be bash, zsh or fish, not "${oneLine(name)}".`);
	}

	return shell;
}
