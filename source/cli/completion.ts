// What could come next on a command line, worked out from each command's own usage and flags.
import {builtInAdapters, listAdapters} from '../agents/registry.js';
import {loadCommand} from '../commands/catalogue.js';
import {commonFlags, type Command, type Flags} from '../commands/command.js';
import {loadSettings} from '../config/settings.js';
import {remoteNames} from '../git/commands/config.js';
import {listRefs} from '../git/commands/refs.js';
import {openRepository} from '../git/repository.js';
import {shells} from '../setup/shell/scripts.js';
import {readSummaries} from '../store/cache/summaries.js';
import {loadAttempts} from '../store/lookup.js';
import {shortId} from '../store/refs/names.js';
import {openStore} from '../store/store.js';
import {Failure} from '../system/failure.js';
import {loadGroups} from './help.js';

export type Candidate = {word: string; description?: string};

const maxAttempts = 50;

const undescribed = (words: readonly string[]) => words.map(word => ({word}));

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
	const matching = store.records.ids().filter(id => spell(id).startsWith(start));
	const {attempts} = await loadAttempts(store, matching.slice(0, maxAttempts));
	const {summaries: named} = await readSummaries(store, ['name', 'status', 'title'], {
		where: ({name}) => name?.startsWith(start) ?? false, limit: maxAttempts,
	});
	return [
		...(store.records.size > 0 ? [{word: 'latest', description: 'The attempt last started here'}] : []),
		...named.map(({name, status, title}) => ({word: name ?? '', description: `${status}: ${title}`})),
		...attempts.map(({id, status, intent}) => ({word: spell(id), description: `${status}: ${intent.title}`})),
	];
}

async function adapterNames(): Promise<Candidate[]> {
	const configured = async () => listAdapters(loadSettings(await openRepository()));
	const adapters = await orElse(configured, builtInAdapters);
	return undescribed(adapters.map(({name}) => name));
}

async function branchNames(): Promise<Candidate[]> {
	const refs = await listRefs(await openRepository(), ['refs/heads/', 'refs/remotes/']);
	return undescribed([...refs.keys()].map(ref => ref.replace(/^refs\/\w+\//u, '')));
}

/** What each placeholder of a usage line can stand for. */
const sources: Record<string, (start: string) => Promise<Candidate[]>> = {
	ID: attemptIds,
	AGENT: adapterNames,
	ADAPTER: adapterNames,
	REV: branchNames,
	BRANCH: branchNames,
	COMMIT: branchNames,
	RANGE: branchNames,
	REMOTE: async () => undescribed(remoteNames(await openRepository())),
	WHAT: async () => undescribed(['attempt', 'intent', 'commit']),
	SHELL: async () => undescribed(shells),
	FORMAT: async () => undescribed(['text', 'json', 'jsonl']),
	WHEN: async () => undescribed(['auto', 'never']),
};

/** For a word of a usage line: a placeholder such as `ID`, or choices such as `show|install`. */
async function valuesOf(placeholder: string, start: string): Promise<Candidate[]> {
	const lists = await Promise.all(placeholder.split('|').map(async choice => {
		const isLiteral = /^[a-z]/u.test(choice);
		return isLiteral ? [{word: choice}] : sources[choice]?.(start) ?? [];
	}));
	return lists.flat();
}

/** A placeholder that ends in an ellipsis also stands for all later operands. */
function operandPlaceholder({usage}: Command, position: number): string {
	const beforeRest = usage.replace(/(?:^|[ []+)-- .*/u, '');
	const withoutFlags = beforeRest.replaceAll(/--[\w-]+(?: [A-Z]+)?|FLAGS/gu, '');
	const placeholders = withoutFlags.match(/[a-z][\w|:-]*\u2026?/giu) ?? [];
	const last = placeholders.at(-1) ?? '';
	const repeated = last.endsWith('…') ? last : '';
	return (placeholders[position] ?? repeated).replace('…', '');
}

/** The placeholder of the value that has to follow this word, if it is a flag that takes one. */
function valuePlaceholder(flags: Flags, word: string): string | undefined {
	const typed = Object.entries(flags).find(([key, {short}]) => word === `--${key}` || word === `-${short}`);
	const [name, flag] = typed ?? [];
	const placeholder = flag?.implied ? undefined : flag?.value;
	return name === 'adapter' ? 'ADAPTER' : placeholder;
}

async function argumentCandidates(command: Command, before: string[], current: string): Promise<Candidate[]> {
	const flags: Flags = {...command.flags, ...commonFlags};
	let operandCount = 0;
	let awaitedValue: string | undefined;
	for (const word of before) {
		const isFlag = word.startsWith('-');
		const startsCommand = !isFlag && command.rest === 'command' && operandCount === (command.operands?.most ?? 0);
		if (awaitedValue !== undefined) {
			// Bash hands over `--flag=value` as three words.
			awaitedValue = word === '=' ? awaitedValue : undefined;
		} else if (word === '--' || startsCommand) {
			return [];
		} else if (isFlag) {
			awaitedValue = valuePlaceholder(flags, word);
		} else {
			operandCount++;
		}
	}

	if (awaitedValue === undefined && current.startsWith('-')) {
		return Object.entries(flags).map(([name, {description}]) => ({word: `--${name}`, description}));
	}

	return valuesOf(awaitedValue ?? operandPlaceholder(command, operandCount), current);
}

async function commandNames(): Promise<Candidate[]> {
	const groups = await loadGroups();
	return groups
		.flatMap(({commands}) => commands)
		.map(({name, command}) => ({word: name, description: command.summary}));
}

async function allCandidates(before: string[], current: string): Promise<Candidate[]> {
	const [name, ...others] = before[0] === 'attempt' ? before.slice(1) : before;
	if (name === undefined || (name === 'help' && others.length === 0)) {
		return current.startsWith('-') ? undescribed(['--version', '-h']) : commandNames();
	}

	// `ait cd` is the shell's own, and takes an attempt as `open` does.
	return argumentCandidates(await loadCommand(name === 'cd' ? 'open' : name), others, current);
}

/** The last word is the one being typed, and may be empty. */
export async function candidatesFor(words: readonly string[]): Promise<Candidate[]> {
	const last = words.at(-1) ?? '';
	// In `--base=ma`, only the part after the equals sign is completed.
	const joinedFlag = /^(?<flag>--[\w-]+)=/u.exec(last)?.groups?.flag;
	const prefix = joinedFlag ? `${joinedFlag}=` : '';
	const current = last === '=' ? '' : last.slice(prefix.length);
	const before = joinedFlag ? [...words.slice(0, -1), joinedFlag] : words.slice(0, -1);
	const candidates = await orElse(async () => allCandidates(before, current), []);
	// Bash puts a candidate on the line unquoted, and a fetched branch can have any name.
	return candidates
		.filter(({word}) => word.startsWith(current) && /^[\p{L}\p{N}_+./@-]+$/u.test(word))
		.map(candidate => ({...candidate, word: prefix + candidate.word}));
}
