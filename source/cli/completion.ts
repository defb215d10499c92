// What could come next on a command line, worked out from each command's own usage and flags.
import {builtInAdapters, listAdapters} from '../agents/registry.js';
import {loadCommand} from '../commands/catalogue.js';
import {commonFlags, type Command, type Flags} from '../commands/command.js';
import {loadSettings} from '../config/settings.js';
import {remoteNames} from '../git/commands/config.js';
import {listRefs} from '../git/commands/refs.js';
import {openRepository} from '../git/repository.js';
import {shells} from '../setup/shell/scripts.js';
import {loadAttempts} from '../store/lookup.js';
import {shortId} from '../store/refs/names.js';
import {openStore} from '../store/store.js';
import {Failure} from '../system/failure.js';
import {loadGroups} from './help.js';

export type Candidate = {word: string; description?: string};

const mostAttempts = 50;

const plain = (words: readonly string[]) => words.map(word => ({word}));

/** Outside a repository, or after a mistyped command, there is just less to offer. */
async function orElse<T>(work: () => Promise<T>, fallback: T): Promise<T> {
	try {
		return await work();
	} catch (error) {
		if (error instanceof Failure) {
			return fallback;
		}

		throw error;
	}
}

async function attemptIds(start: string): Promise<Candidate[]> {
	const store = await openStore(await openRepository());
	const spell = (id: string) => shortId(id).startsWith(start) ? shortId(id) : id;
	const {attempts} = await loadAttempts(store, store.records.ids().filter(id => spell(id).startsWith(start)).slice(0, mostAttempts));
	return [
		...(store.records.size > 0 ? [{word: 'latest', description: 'The attempt last started here'}] : []),
		...attempts.map(({id, status, intent}) => ({word: spell(id), description: `${status}: ${intent.title}`})),
	];
}

async function adapterNames(): Promise<Candidate[]> {
	const adapters = await orElse(async () => listAdapters(await loadSettings(await openRepository())), builtInAdapters);
	return plain(adapters.map(({name}) => name));
}

async function branchNames(): Promise<Candidate[]> {
	const refs = await listRefs(await openRepository(), ['refs/heads/', 'refs/remotes/']);
	return plain([...refs.keys()].map(ref => ref.replace(/^refs\/\w+\//u, '')));
}

const sources: Record<string, (start: string) => Promise<Candidate[]>> = {
	ID: attemptIds,
	AGENT: adapterNames,
	ADAPTER: adapterNames,
	REV: branchNames,
	BRANCH: branchNames,
	COMMIT: branchNames,
	RANGE: branchNames,
	REMOTE: async () => plain(remoteNames(await openRepository())),
	WHAT: async () => plain(['attempt', 'intent', 'commit']),
	SHELL: async () => plain(shells),
	FORMAT: async () => plain(['text', 'json', 'jsonl']),
	WHEN: async () => plain(['auto', 'never']),
};

/** For a word of a usage line: a placeholder such as `ID`, or choices such as `show|install`. */
async function valuesOf(placeholder: string, start: string): Promise<Candidate[]> {
	const lists = await Promise.all(placeholder.split('|').map(async part => /^[a-z]/u.test(part) ? [{word: part}] : sources[part]?.(start) ?? []));
	return lists.flat();
}

function operandPlaceholder({usage}: Command, position: number): string {
	const placeholders = usage.replace(/(?:^|[ []+)-- .*/u, '').replaceAll(/--[\w-]+(?: [A-Z]+)?|FLAGS/gu, '').match(/[a-z][\w|:-]*…?/giu) ?? [];
	const last = placeholders.at(-1) ?? '';
	return (placeholders[position] ?? (last.endsWith('…') ? last : '')).replace('…', '');
}

async function argumentCandidates(command: Command, before: string[], current: string): Promise<Candidate[]> {
	const flags: Flags = {...command.flags, ...commonFlags};
	let position = 0;
	let awaited: string | undefined;
	for (const word of before) {
		if (awaited !== undefined) {
			// Bash hands over `--flag=value` as three words.
			awaited = word === '=' ? awaited : undefined;
		} else if (word === '--' || (!word.startsWith('-') && command.rest === 'command' && position === (command.operands?.most ?? 0))) {
			return [];
		} else if (word.startsWith('-')) {
			const [name, flag] = Object.entries(flags).find(([name, {short}]) => word === `--${name}` || word === `-${short}`) ?? [];
			awaited = name === 'adapter' ? 'ADAPTER' : flag?.value;
		} else {
			position++;
		}
	}

	if (awaited === undefined && current.startsWith('-')) {
		return Object.entries(flags).map(([name, {description}]) => ({word: `--${name}`, description}));
	}

	return valuesOf(awaited ?? operandPlaceholder(command, position), current);
}

async function allCandidates(before: string[], current: string): Promise<Candidate[]> {
	const [name, ...others] = before[0] === 'attempt' ? before.slice(1) : before;
	if (name === undefined || (name === 'help' && others.length === 0)) {
		const groups = await loadGroups();
		return current.startsWith('-') ? plain(['--version', '-h']) : groups.flatMap(({commands}) => commands.map(({name, command}) => ({word: name, description: command.summary})));
	}

	return argumentCandidates(await loadCommand(name), others, current);
}

/** The last word is the one being typed, and may be empty. */
export async function candidatesFor(words: readonly string[]): Promise<Candidate[]> {
	const last = words.at(-1) ?? '';
	const flag = /^--[\w-]+=/u.exec(last)?.[0] ?? '';
	const current = last === '=' ? '' : last.slice(flag.length);
	const before = [...words.slice(0, -1), ...(flag ? [flag.slice(0, -1)] : [])];
	const candidates = await orElse(async () => allCandidates(before, current), []);
	// Bash puts a candidate on the line unquoted, and a fetched branch can have any name.
	return candidates
		.filter(({word}) => word.startsWith(current) && /^[\p{L}\p{N}_+./@-]+$/u.test(word))
		.map(candidate => ({...candidate, word: flag + candidate.word}));
}
