// Codex skips hooks that the user has not approved, so it gets its context as developer instructions.
import {Buffer} from 'node:buffer';
import path from 'node:path';
import {parse as parseToml} from 'smol-toml';
import {ifPossible} from '../../system/failure.js';
import {parentsOf} from '../../system/files/paths.js';
import type {Adapter, AgentLaunch, Reading} from '../adapter.js';
import {
	carryOver, findOption, operandsOf, parseArguments, reading, spell, valueFlagsOf, without, wordsIn, type Argument, type Grammar,
} from '../command-line.js';
import {textOfFile} from '../transcripts/files.js';
import {textAt, valueAt} from '../transcripts/json-lines.js';
import {codexHome, readCodex} from './transcript.js';

const grammar: Grammar = {
	one: `--add-dir --ask-for-approval|-a --base --cd|-C --color --commit --config|-c --cyber-access-program --disable --enable --env --local-provider
		--model|-m --output-last-message|-o --output-schema --profile|-p --remote --remote-auth-token-env --sandbox|-s --thread-source --title`,
	many: '--image|-i',
};

const ofOneCall = '--last --all --include-non-interactive --image --cd --worktree --output-last-message --uncommitted --base --commit --title';
const headlessOnly = '--json --color --output-schema --skip-git-repo-check --trust --ephemeral --ignore-user-config --ignore-rules --thread-source --cyber-access-program';
const interactiveOnly = '--ask-for-approval --search --no-alt-screen --no-daemon';

/** `exec` and `action` are where those subcommands stand among the arguments. */
function parse(command: readonly string[]) {
	const parsed = parseArguments(grammar, command.slice(1));
	const [first, second] = parsed.filter(({option}) => option === undefined || option === '--');
	const exec = ['exec', 'e'].includes(first?.value ?? '') ? first : undefined;
	const next = exec ? second : first;
	const action = ['resume', 'fork', 'review'].includes(next?.value ?? '') ? next : undefined;
	const operands = operandsOf(parsed.filter(argument => argument !== exec && argument !== action));
	const namesConversation = action !== undefined && action.value !== 'review' && !findOption(parsed, '--last');
	const conversation = namesConversation ? operands.shift() : undefined;
	let continues: Reading['continues'];
	if (action?.value === 'resume') {
		continues = conversation === undefined ? findOption(parsed, '--last') && 'last' : {conversation};
	}

	return {
		parsed, exec, action, continues, prompt: operands[0],
	};
}

/** The last `-c KEY=VALUE` for a key. Codex takes a value that is not TOML as plain text. */
function override(parsed: readonly Argument[], key: string): string | undefined {
	const setting = parsed.findLast(({option, value}) => option === '--config' && value?.split('=', 1)[0]!.trim() === key)?.value;
	const value = setting?.slice(setting.indexOf('=') + 1).trim();
	const decoded = value === undefined ? undefined : ifPossible(() => parseToml(`value = ${value}`).value);
	return typeof decoded === 'string' ? decoded : value;
}

const key = 'developer_instructions';

/** The instructions that Codex would use without us, or nothing if we cannot tell. */
function ownInstructions(launch: AgentLaunch, parsed: readonly Argument[]): string | undefined {
	const passed = override(parsed, key);
	if (passed !== undefined) {
		return passed;
	}

	// Whether a project's file counts depends on trust, which is for Codex to judge.
	const folders = ['', ...parentsOf(path.join(path.relative(launch.root, launch.directory), '.codex'))];
	if (folders.some(folder => textOfFile(path.join(launch.root, folder, '.codex/config.toml'))?.includes(key))) {
		return undefined;
	}

	const profile = findOption(parsed, '--profile')?.value;
	const names = [...(profile === undefined ? [] : [`${profile}.config.toml`]), ...(findOption(parsed, '--ignore-user-config') ? [] : ['config.toml'])];
	const files = [...names.map(name => path.join(codexHome(launch), name)), '/etc/codex/config.toml'];
	return ifPossible(() => {
		const found = files.map(file => valueAt(parseToml(textOfFile(file) ?? '', {integersAsBigInt: 'asNeeded'}), key)).find(value => value !== undefined);
		return textAt(found) ?? '';
	});
}

// Linux refuses an argument of 128 KiB.
const longestArgument = 100_000;
const pointer = 'The file named by $AIT_CONTEXT_FILE holds the current context of this attempt.';

function handOver(launch: AgentLaunch, parsed: readonly Argument[]): string[] {
	const context = textOfFile(launch.contextFile) ?? '';
	const own = ownInstructions(launch, parsed);
	if (context === '' || own === undefined) {
		return [];
	}

	const setting = [[own, context, pointer], [own, `${pointer} Read it first.`]]
		// A JSON string is a TOML string, but for this one character.
		.map(parts => `${key}=${JSON.stringify(parts.filter(Boolean).join('\n\n').toWellFormed()).replaceAll('\u007F', String.raw`\u007F`)}`)
		.find(text => Buffer.byteLength(text) < longestArgument);
	return setting === undefined ? [] : ['-c', setting];
}

/** `exec` refuses the terminal's options after it, and `resume` most others. A list of images has to come last. */
function headless(options: readonly Argument[], action: readonly string[], prompt: string): string[] {
	const only = (names: string) => spell(options.filter(({option}) => wordsIn(names).includes(option ?? '')));
	return [...only(interactiveOnly), 'exec', ...spell(without(options, `${interactiveOnly} --image`)), ...action, ...only('--image'), '--', prompt];
}

export const codex: Adapter = {
	name: 'codex',
	commands: [{name: 'codex'}],
	passThrough: {
		flags: wordsIn('-V --version -h --help -C --cd --worktree --cloud --remote'),
		subcommands: wordsIn(`help agents login logout mcp plugin app-server remote-control completion update doctor sandbox debug queue archive unarchive delete
			migrate-rollouts migrate-nfs-db exec-server features`),
		valueFlags: valueFlagsOf(grammar),
	},
	isVerified: true,
	markers: ['CODEX_THREAD_ID'],
	loads: ['AGENTS.md'],

	readCommand(command) {
		const {parsed, prompt, continues} = parse(command);
		return reading({prompt: prompt === '-' ? undefined : prompt, model: findOption(parsed, '--model')?.value ?? override(parsed, 'model'), continues});
	},
	start: ({prompt, flags}) => ['codex', ...(prompt === undefined ? flags : headless(parseArguments(grammar, flags), [], prompt))],
	resume({conversation, prompt, flags, previous}) {
		const kept = without(parse(previous).parsed, prompt === undefined ? `${ofOneCall} ${headlessOnly}` : ofOneCall);
		const options = carryOver(kept, parseArguments(grammar, flags), '--config --enable --disable --add-dir');
		const action = ['resume', conversation];
		return ['codex', ...(prompt === undefined ? [...action, ...spell(options)] : headless(options, action, prompt))];
	},
	prepare(launch) {
		const {parsed, exec, action, continues} = parse(launch.command);
		const start: Argument = {words: [launch.command[0]!]};
		const conversation = continues === 'last' ? launch.conversation : undefined;
		const isRevisit = action !== undefined && action.value !== 'review';
		const additions: Array<[after: Argument | undefined, words: string[]]> = [
			// Beside the user's last, so that ours neither loses to theirs nor hides those of an outer command.
			[findOption(parsed, '--config') ?? start, handOver(launch, parsed)],
			// The shared daemon would run commands in the environment of whichever session started it.
			[action ?? start, exec !== undefined || action?.value === 'review' || findOption(parsed, '--no-daemon', '--remote', '--cloud') ? [] : ['--no-daemon']],
			// An old conversation would go on in its old folder, which may be the user's checkout.
			[exec ?? action, isRevisit && !findOption(parsed, '--cd', '--worktree') ? ['-C', launch.directory] : []],
			[action, conversation === undefined ? [] : [conversation]],
		];
		const kept = [start, ...(conversation === undefined ? parsed : without(parsed, '--last'))];
		return {command: kept.flatMap(argument => [...argument.words, ...additions.flatMap(([after, words]) => after === argument ? words : [])])};
	},
	read: readCodex,
	recognise(environment) {
		// In a subagent's commands, the thread is the subagent's and the session its parent's.
		const conversation = textAt(environment, 'CODEX_SESSION_ID') ?? textAt(environment, 'CODEX_THREAD_ID');
		return {conversation, notes: {only: conversation ?? ''}};
	},
};
