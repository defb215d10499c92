import process from 'node:process';
import type {Output} from '../../report/output.js';
import {direnvLine} from '../../report/wrappers.js';
import {installShell, loadCommandLine, uninstallShell} from '../../setup/shell/install.js';
import {startupFile} from '../../setup/shell/startup-file.js';
import {
	activationScript, chooseShell, shells,
} from '../../setup/shell/scripts.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';
import {pickAction} from '../pick-action.js';

function show(shellName: string | undefined, output: Output): void {
	const shell = chooseShell(shellName);
	const script = activationScript(shell);
	// As a comment, since start-up files may evaluate this and must stay silent.
	const direnvHint = `# With direnv, this line in .envrc is enough for the wrappers: ${direnvLine}`;
	output.result({shell, script, direnv: direnvLine}, () => `${script}\n\n${direnvHint}`);
}

function install(shellName: string | undefined, output: Output): void {
	const shell = chooseShell(shellName);
	const changed = installShell(shell);
	const file = startupFile(shell);
	const text = changed
		? `Set up in ${oneLine(file)}; git ait shell uninstall takes it out.`
		: `Already set up in ${oneLine(file)}; nothing changed.`;
	output.result({shell, file, changed}, () => text);
	if (output.format === 'text') {
		if (shell === 'bash' && process.platform === 'darwin') {
			output.note('Terminals on macOS read ~/.bash_profile, which has to source ~/.bashrc.');
		}

		output.note(`Next: open a new terminal, or run: ${loadCommandLine(shell)}`);
	}
}

function uninstall(shellName: string | undefined, output: Output): void {
	const chosen = shellName === undefined ? shells : [chooseShell(shellName)];
	const files = chosen.flatMap(shell => uninstallShell(shell));
	const lines = files.map(file => `Took git ait out of ${oneLine(file)}.`);
	output.result({files, changed: files.length > 0}, () => lines.join('\n') || 'Nothing to remove.');
	if (output.format === 'text' && files.length > 0) {
		output.note('Terminals that are open keep it until they close.');
	}
}

export default defineCommand({
	summary: 'Turn the wrappers, a plain ait and completion on in your shell',
	usage: 'show|install|uninstall [--shell SHELL]',
	description: `
		The wrappers are on PATH only inside a repository where you ran git ait init. install adds three lines to the
		shell's start-up file, uninstall takes them out, and show prints the script that they load. With direnv, put
		this in .envrc instead: ${direnvLine}
	`,
	flags: {
		shell: {value: 'SHELL', description: 'bash, zsh or fish (default: $SHELL; for uninstall, all three)'},
	},
	operands: {least: 1, most: 1},
	examples: ['git ait shell install', 'git ait shell show --shell fish', 'git ait shell uninstall'],
	async run({flags, operands: [name], output}) {
		const action = pickAction('shell', {show, install, uninstall}, name);
		action(flags.shell, output);
		return 0;
	},
});
