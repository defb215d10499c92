import packageJson from '../../package.json' with {type: 'json'};
import {loadCommand} from '../commands/catalogue.js';
import type {Command} from '../commands/command.js';
import {foreseeRepository} from '../git/repository.js';
import {createOutput, parseFormat, type Format} from '../report/output.js';
import {usageFailure} from '../system/failure.js';
import {parseArguments, type ParsedArguments} from './arguments.js';

/** What `ait-vcs` spells as `attempt list` and so on. */
const attemptAliases = ['list', 'show', 'promote', 'discard', 'rebase'];

/** The command's name, and the words that are meant for it. */
function splitCommand(argv: string[]): {name: string; words: string[]} {
	const [first, second = ''] = argv;
	if (first === undefined) {
		return {name: 'browse', words: []};
	}

	if (first.startsWith('-')) {
		return {name: 'list', words: argv};
	}

	if (first === 'help') {
		return {name: second, words: ['-h']};
	}

	if (first !== 'attempt') {
		return {name: first, words: argv.slice(1)};
	}

	if (!attemptAliases.includes(second)) {
		throw usageFailure(`git ait attempt takes one of: ${attemptAliases.join(', ')}.`);
	}

	return {name: second, words: argv.slice(2)};
}

/** `complete` answers for every command of the catalogue, so it is not one of them. */
async function loadCompleter(): Promise<Command> {
	const {default: command} = await import('./complete-command.js');
	return command;
}

function chooseFormat({formats = {}}: Command, flags: ParsedArguments['flags']): Format {
	const [defaultFormat = 'text'] = Object.keys(formats);
	return flags.json ? 'json' : parseFormat(String(flags.format ?? defaultFormat), formats);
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

	const {name, words} = splitCommand(argv);
	foreseeRepository();
	const command = name === 'complete' ? await loadCompleter() : await loadCommand(name);
	const parsed = parseArguments(name, command, words);
	const output = createOutput(chooseFormat(command, parsed.flags));
	if (parsed.flags.help) {
		const {commandHelp} = await import('./help.js');
		output.print(commandHelp(name, command));
		return 0;
	}

	const {format} = parsed.flags;
	return command.run({...parsed, formatName: typeof format === 'string' ? format : undefined, output});
}
