// Gemini has no hooks for a single call. It reads GEMINI.md in each folder that it is given, so ours holds only that.
import path from 'node:path';
import {writeAtomically} from '../../system/files/write.js';
import type {Adapter, AgentLaunch, Reading} from '../adapter.js';
import {
	type Argument, carryOver, findOption, type Grammar, operandsOf, parseArguments, reading, spell, valueFlagsOf, without, withValue, wordsIn,
} from '../command-line.js';
import {textOfFile} from '../transcripts/files.js';
import {readGemini, transcriptElsewhere} from './transcript.js';

const grammar: Grammar = {
	one: `--admin-policy --allowed-mcp-server-names --allowed-tools --approval-mode --delete-session --extensions|-e --include-directories --model|-m
		--output-format|-o --policy --prompt|-p --prompt-interactive|-i --session-file --session-id`,
	optional: '--resume|-r --worktree|-w',
	none: '--debug|-d --sandbox|-s --yolo|-y',
};

const ofOneCall = '--prompt --prompt-interactive --resume --session-file --session-id --worktree';
const addUp = '--admin-policy --allowed-mcp-server-names --allowed-tools --extensions --include-directories --policy';

const parse = (command: readonly string[]) => parseArguments(grammar, command.slice(1));

const asking = (prompt: string | undefined) => prompt === undefined ? [] : withValue('--prompt', prompt);

function continued(parsed: readonly Argument[]): Reading['continues'] {
	const resume = findOption(parsed, '--resume');
	const conversation = resume?.value ?? 'latest';
	// A number is a place in a list.
	if (!resume || /^\d+$/u.test(conversation)) {
		return undefined;
	}

	return ['latest', ''].includes(conversation) ? 'last' : {conversation};
}

function handOver({scratch, contextFile}: AgentLaunch): string[] {
	const context = textOfFile(contextFile) ?? '';
	const folder = path.join(scratch, 'gemini-context');
	// Gemini would split the path at a comma, and be given folders that nobody meant.
	if (context === '' || folder.includes(',')) {
		return [];
	}

	// It would also replace `@path` with the content of that file.
	writeAtomically(path.join(folder, 'GEMINI.md'), context.replaceAll(/(?<=^|\s)@/gu, String.raw`\@`));
	// It reads GEMINI.md in the folders above too, up to a `.git`, and those of the user's checkout are not this attempt's.
	writeAtomically(path.join(folder, '.git'), '');
	return ['--include-directories', folder];
}

export const gemini: Adapter = {
	name: 'gemini',
	commands: [{name: 'gemini'}],
	passThrough: {
		flags: wordsIn('-v --version -h --help -l --list-extensions --list-models --list-sessions --delete-session --acp --experimental-acp -w --worktree'),
		subcommands: wordsIn('mcp extension extensions skill skills hook hooks gemma models'),
		valueFlags: valueFlagsOf(grammar),
	},
	isVerified: true,
	markers: ['GEMINI_CLI'],
	loads: ['GEMINI.md'],

	readCommand(command) {
		const parsed = parse(command);
		return reading({
			prompt: findOption(parsed, '--prompt', '--prompt-interactive')?.value ?? operandsOf(parsed).join(' '),
			model: findOption(parsed, '--model')?.value,
			continues: continued(parsed),
		});
	},
	start: ({prompt, flags}) => ['gemini', ...flags, ...asking(prompt)],
	resume({conversation, prompt, flags, previous}) {
		const added = parseArguments(grammar, flags);
		// Gemini refuses these two together.
		const approval = findOption(added, '--yolo', '--approval-mode') ? '--yolo --approval-mode' : '';
		const kept = without(parse(previous), `${ofOneCall} ${approval} ${prompt === undefined ? '--output-format' : ''}`);
		return ['gemini', ...withValue('--resume', conversation), ...spell(carryOver(kept, added, addUp)), ...asking(prompt)];
	},
	prepare(launch) {
		const parsed = parse(launch.command);
		const continues = continued(parsed);
		const conversation = continues === 'last' ? launch.conversation : continues?.conversation;
		let words = launch.command.slice(1);
		if (conversation !== undefined) {
			// A conversation belongs to a folder. From any other it can only be imported.
			const file = transcriptElsewhere(launch, conversation);
			const resume = file === undefined ? withValue('--resume', conversation) : ['--session-file', file];
			words = file === undefined && continues !== 'last' ? words : parsed.flatMap(({option, words}) => option === '--resume' ? resume : words);
		}

		// Ours is last among the options, since a list could swallow a prompt that follows it.
		const end = words.includes('--') ? words.indexOf('--') : words.length;
		return {command: [launch.command[0]!, ...words.toSpliced(end, 0, ...handOver(launch))]};
	},
	read: readGemini,
};
