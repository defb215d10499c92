// Cursor's agent has no option for context. It joins its operands into one prompt, so ours follows the user's.
import {Buffer} from 'node:buffer';
import path from 'node:path';
import type {Adapter, Reading} from '../adapter.js';
import {
	carryOver, findOption, type Grammar, operandsOf, parseArguments, reading, spell, valueFlagsOf, without, withValue, wordsIn,
} from '../command-line.js';
import {textOfFile} from '../transcripts/files.js';
import {textAt} from '../transcripts/json-lines.js';
import {contextTag, noteOffsets, readCursor} from './transcript.js';

const grammar: Grammar = {
	one: '--add-dir --api-key --header|-H --mode --model|-m --name|-n --output-format --plugin-dir --sandbox --workspace --worktree-base',
	optional: '--resume --worktree|-w',
	none: '--force|-f --print|-p',
};

const subcommands = wordsIn(`about acp create-chat generate-rule help install-shell-integration login logout ls mcp models rule sandbox status
	uninstall-shell-integration update upgrade whoami worker`);

function parse(command: readonly string[]) {
	const parsed = parseArguments(grammar, command.slice(command[1] === 'agent' ? 2 : 1));
	const first = parsed.find(({option}) => option === undefined || option === '--');
	const last = findOption(parsed, '--continue') ?? (first?.value === 'resume' ? first : undefined);
	const conversation = findOption(parsed, '--resume')?.value;
	// A number is a place in a list.
	const continues: Reading['continues'] = conversation === undefined || /^-?\d+$/u.test(conversation) ? last && 'last' : {conversation};
	return {
		program: command.slice(0, command[1] === 'agent' ? 2 : 1), parsed, last, continues, prompt: parsed.filter(argument => argument.option === undefined && argument !== last),
	};
}

// A prompt that is the name of a command would be run as one.
const asking = (prompt: string | undefined) => prompt === undefined ? [] : ['-p', '--', [...subcommands, 'agent', 'resume'].includes(prompt) ? `${prompt} ` : prompt];

function handOver(contextFile: string): string[] {
	const context = textOfFile(contextFile)?.replaceAll('\0', '') ?? '';
	// Linux refuses an argument of 128 KiB.
	const text = Buffer.byteLength(context) < 100_000 ? context : 'First read the file named by $AIT_CONTEXT_FILE.';
	return context === '' ? [] : [`\n\n<${contextTag}>\n${text}\n</${contextTag}>`];
}

export const cursor: Adapter = {
	name: 'cursor',
	commands: [{name: 'cursor-agent'}, {name: 'agent', proof: 'cursor-agent'}, {name: 'cursor', subcommand: 'agent'}],
	passThrough: {
		flags: wordsIn('-v --version -h --help --list-models -c --cloud -w --worktree --workspace'),
		subcommands,
		valueFlags: valueFlagsOf(grammar),
	},
	isVerified: false,
	markers: ['CURSOR_AGENT'],
	loads: ['AGENTS.md', 'CLAUDE.md', '.cursorrules', '.cursor/rules'],

	readCommand(command) {
		const {parsed, prompt, continues} = parse(command);
		return reading({prompt: operandsOf(prompt).join(' '), model: findOption(parsed, '--model')?.value, continues});
	},
	start: ({prompt, flags}) => ['cursor-agent', ...flags, ...asking(prompt)],
	resume({conversation, prompt, flags, previous}) {
		const {program, parsed} = parse(previous);
		const kept = without(parsed, `--print --continue --resume --workspace --worktree ${prompt === undefined ? '--output-format --stream-partial-output --trust' : ''}`);
		const options = carryOver(kept, parseArguments(grammar, flags), '--add-dir --header --plugin-dir');
		const isOwn = ['agent', 'cursor'].includes(path.basename(program[0] ?? ''));
		return [...(isOwn ? program : ['cursor-agent']), ...withValue('--resume', conversation), ...spell(options), ...asking(prompt)];
	},
	prepare(launch) {
		const {program, parsed, last, continues, prompt} = parse(launch.command);
		const conversation = continues === 'last' ? launch.conversation : continues?.conversation;
		const words = parsed.flatMap(argument => argument === last && continues === 'last' && conversation !== undefined
			? withValue('--resume', conversation)
			: [...argument.words, ...(argument === prompt.at(-1) ? handOver(launch.contextFile) : [])]);
		return {command: [...program, ...words], notes: {...noteOffsets(launch, conversation), ...(conversation !== undefined && {conversation})}};
	},
	read: readCursor,
	recognise(environment) {
		const conversation = textAt(environment, 'CURSOR_CONVERSATION_ID');
		return {conversation, notes: {only: conversation ?? ''}};
	},
};
