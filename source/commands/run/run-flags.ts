// The flags of the commands that run an agent: run, resume, race and batch.
import process from 'node:process';
import type {RunOptions} from '../../attempts/run/plan.js';
import type {StartRequest} from '../../attempts/run/starting-point.js';
import {fromTop, type Repository} from '../../git/repository.js';
import type {Output} from '../../report/output.js';
import {startLine} from '../../report/run-summary.js';
import {usageFailure} from '../../system/failure.js';
import {askUnlessTyping} from '../../system/terminal/ask.js';
import {oneLine} from '../../system/text/printable.js';
import type {Flags, FlagValues, Flag} from '../command.js';
import {parseTimeout} from '../duration-flags.js';

/** For all four commands. */
export const agentRunFlags = {
	check: {
		value: 'CMD',
		repeats: true,
		description: 'Run this shell command afterwards, and record whether it passed',
	},
	timeout: {value: 'TIME', description: 'Stop a run after this long, as in 90s or 20m'},
	'no-context': {description: 'Hand over nothing: $AIT_CONTEXT_FILE is empty'},
} as const satisfies Flags;

export const scopeFlag = {
	value: 'GLOB',
	repeats: true,
	description: 'The files that it owns; other changes are flagged, and stop automatic landing',
} as const satisfies Flag;

const maxGlobLength = 1000;

function parseScopeGlob(repository: Repository, glob: string): string {
	const fromTopFolder = fromTop(repository, glob);
	const isOutside = /^\.\.(?:\/|$)/u.test(fromTopFolder);
	if (glob.trim() === '' || glob.length > maxGlobLength || isOutside) {
		throw usageFailure(`--scope takes a path or glob inside the repository, not "${oneLine(glob).slice(0, 100)}".`);
	}

	return fromTopFolder;
}

/** The globs of `--scope` as the record holds them, from the top of the repository. */
export const parseScope = (repository: Repository, globs: readonly string[]) =>
	globs.length > 0 ? globs.map(glob => parseScopeGlob(repository, glob)) : undefined;

const dirtyFlags = {
	dirty: {description: 'Bring your uncommitted edits along (default: $AIT_DIRTY, or git config ait.dirty)'},
	'no-dirty': {description: 'Leave them behind, whatever those say'},
} as const satisfies Flags;

/** An agent that starts a run may have a terminal, but the choice is not its to make. */
const isAttended = ({format}: Output) => format === 'text' && !process.env.AIT_ATTEMPT_ID;

/** Without an `output`, nobody is asked. */
export function parseDirty(flags: FlagValues<typeof dirtyFlags>, output?: Output): Omit<StartRequest, 'base'> {
	if (flags.dirty && flags['no-dirty']) {
		throw usageFailure('--dirty cannot go with --no-dirty.');
	}

	if (flags.dirty || flags['no-dirty']) {
		return {dirty: flags.dirty};
	}

	return {ask: output && isAttended(output) ? askUnlessTyping : undefined};
}

/** For run and race, which make new attempts. */
export const startingFlags = {
	intent: {
		value: 'TITLE',
		short: 'm',
		description: 'What it is for, or an intent\'s id (default: $AIT_INTENT, the first prompt\'s first line, '
			+ 'or the command)',
	},
	base: {value: 'REV', description: 'Start from this commit, not HEAD'},
	...dirtyFlags,
	scope: scopeFlag,
} as const satisfies Flags;

/** For run and resume, which run one attempt. */
export const runningFlags = {
	prompt: {
		value: 'TEXT',
		short: 'p',
		description: 'Run the agent headless on this prompt. A plain command gets it as $AIT_PROMPT',
	},
	...agentRunFlags,
	apply: {
		value: 'WHEN',
		description: 'auto: apply the result if the command and its checks succeed (default: never)',
	},
} as const satisfies Flags;

export type RunFlagValues = FlagValues<typeof runningFlags> & {adapter: string | undefined};

/** `words` are what follows `--`. */
export function runOptions(flags: RunFlagValues, words: string[], output: Output): RunOptions {
	const {adapter, prompt, apply} = flags;
	if (apply !== undefined && apply !== 'auto' && apply !== 'never') {
		throw usageFailure(`--apply takes auto or never, not "${oneLine(apply)}".`);
	}

	if (prompt?.trim() === '') {
		throw usageFailure('--prompt must not be empty.');
	}

	return {
		adapter,
		prompt,
		words,
		noContext: flags['no-context'],
		timeout: parseTimeout(flags.timeout),
		checks: flags.check,
		stdout: output.format === 'text' ? process.stdout : process.stderr,
		onStart(attempt, {start, isResumed}) {
			if (isResumed) {
				const line = `Resuming attempt ${attempt.shortId}: ${oneLine(attempt.intent.title)}`;
				output.aside(style => [style('dim', line)]);
			} else {
				output.aside(style => [startLine(attempt, start, style)]);
			}
		},
	};
}
