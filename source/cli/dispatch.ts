import packageJson from '../../package.json' with {type: 'json'};
import {loadCommand} from '../commands/catalogue.js';
import {foreseeRepository} from '../git/repository.js';
import {createOutput, parseFormat} from '../report/output.js';
import {usageFailure} from '../system/failure.js';
import {parseArguments} from './arguments.js';

/** What `ait-vcs` spells as `attempt list` and so on. */
const attemptAliases = ['list', 'show', 'promote', 'discard', 'rebase'];

function splitCommand([first, ...others]: string[]): [name: string, arguments_: string[]] {
	if (first === undefined) {
		return ['browse', []];
	}

	if (first.startsWith('-')) {
		return ['list', [first, ...others]];
	}

	if (first === 'help') {
		return [others[0]!, ['-h']];
	}

	if (first !== 'attempt') {
		return [first, others];
	}

	if (!attemptAliases.includes(others[0] ?? '')) {
		throw usageFailure(`git ait attempt takes one of: ${attemptAliases.join(', ')}.`);
	}

	return [others[0]!, others.slice(1)];
}

/** It answers for every command of the catalogue, so it is not one of them. */
async function loadCompleter() {
	const {default: command} = await import('./complete-command.js');
	return command;
}

/** Runs the command that the arguments name, and resolves with its exit status. */
export async function dispatch(argv: string[]): Promise<number> {
	const [first = ''] = argv;
	if (['--version', '-v', 'version'].includes(first)) {
		const {version} = packageJson;
		createOutput(argv.includes('--json') ? 'json' : 'text').result({version}, () => version);
		return 0;
	}

	if (first === '-h' || first === '--help' || (first === 'help' && argv.length === 1)) {
		const {overviewHelp} = await import('./help.js');
		createOutput('text').print(await overviewHelp());
		return 0;
	}

	const [name, arguments_] = splitCommand(argv);
	foreseeRepository();
	const command = name === 'complete' ? await loadCompleter() : await loadCommand(name);
	const {flags, operands, rest} = parseArguments(name, command, arguments_);
	const output = createOutput(flags.json ? 'json' : parseFormat(String(flags.format ?? Object.keys(command.formats ?? {})[0] ?? 'text'), command.formats));
	if (flags.help) {
		const {commandHelp} = await import('./help.js');
		output.print(commandHelp(name, command));
		return 0;
	}

	return command.run({
		flags, operands, rest, output,
	});
}
