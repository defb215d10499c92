import process from 'node:process';
import type {Output} from '../../report/output.js';
import {direnvLine} from '../../report/wrappers.js';
import {
	installShell, loadCommandLine, startupFile, uninstallShell,
} from '../../setup/shell/install.js';
import {
	activationScript, chooseShell, shells, type Shell,
} from '../../setup/shell/scripts.js';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';

function install(shell: Shell, output: Output): void {
	const isChanged = installShell(shell);
	const file = startupFile(shell);
	output.result({shell, file, changed: isChanged}, () => isChanged ? `Set up in ${oneLine(file)}; git ait shell uninstall takes it out.` : `Already set up in ${oneLine(file)}; nothing changed.`);
	if (output.format === 'text') {
		if (shell === 'bash' && process.platform === 'darwin') {
			output.note('Terminals on macOS read ~/.bash_profile, which has to source ~/.bashrc.');
		}

		output.note(`Next: open a new terminal, or run: ${loadCommandLine(shell)}`);
	}
}

function uninstall(chosen: readonly Shell[], output: Output): void {
	const files = chosen.flatMap(shell => uninstallShell(shell));
	output.result({files, changed: files.length > 0}, () => files.map(file => `Took git ait out of ${oneLine(file)}.`).join('\n') || 'Nothing to remove.');
	if (output.format === 'text' && files.length > 0) {
		output.note('Terminals that are open keep it until they close.');
	}
}

export default defineCommand({
	summary: 'Turn the wrappers, a plain ait and completion on in your shell',
	usage: 'show|install|uninstall [--shell SHELL]',
	description: `The wrappers are on PATH only inside a repository where you ran git ait init. install adds three lines to the shell's start-up file, uninstall takes them out, and show prints the script that they load. With direnv, put this in .envrc instead: ${direnvLine}`,
	flags: {
		shell: {value: 'SHELL', description: 'bash, zsh or fish (default: $SHELL; for uninstall, all three)'},
	},
	operands: {least: 1, most: 1},
	examples: ['git ait shell install', 'git ait shell show --shell fish', 'git ait shell uninstall'],
	async run({flags, operands: [action = ''], output}) {
		switch (action) {
			case 'show': {
				const shell = chooseShell(flags.shell);
				const script = activationScript(shell);
				// As a comment, since start-up files may evaluate this and must stay silent.
				output.result({shell, script, direnv: direnvLine}, () => `${script}\n\n# With direnv, this line in .envrc is enough for the wrappers: ${direnvLine}`);
				return 0;
			}

			case 'install': {
				install(chooseShell(flags.shell), output);
				return 0;
			}

			case 'uninstall': {
				uninstall(flags.shell === undefined ? shells : [chooseShell(flags.shell)], output);
				return 0;
			}

			default: {
				throw usageFailure(`git ait shell takes show, install or uninstall, not "${oneLine(action)}".`);
			}
		}
	},
});
