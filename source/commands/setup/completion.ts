import {chooseShell, completionScript} from '../../setup/shell/scripts.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Print the script that completes commands, flags and attempt ids',
	usage: '[bash|zsh|fish]',
	description: `
		It serves git ait, git-ait and ait. git ait shell install includes it, so this is for people who want
		completion alone.
	`,
	flags: {
		shell: {value: 'SHELL', description: 'The same as naming the shell (default: $SHELL)'},
	},
	operands: {least: 0, most: 1},
	examples: ['eval "$(git ait completion bash)"', 'git ait completion fish > ~/.config/fish/conf.d/git-ait.fish'],
	async run({flags, operands: [name], output}) {
		const shell = chooseShell(name ?? flags.shell);
		const script = completionScript(shell);
		output.result({shell, script}, () => script);
		return 0;
	},
});
