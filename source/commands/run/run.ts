import process from 'node:process';
import {openProject, openAttempt} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {runAttempt} from '../../attempts/run/run.js';
import {warnOfEditsLeftBehind} from '../../attempts/run/uncommitted-edits.js';
import {readStatus} from '../../git/commands/status.js';
import type {Repository} from '../../git/repository.js';
import {attemptJson} from '../../report/attempt-json.js';
import type {Output} from '../../report/output.js';
import {tellOfWrapperOnce} from '../../setup/wrappers/first-use.js';
import {usageFailure} from '../../system/failure.js';
import {defineCommand, type Flags, type FlagValues} from '../command.js';
import {allCommentsFlag, parsePullNumber, trustForkFlag} from '../pull-flags.js';
import {concludeRun} from './conclude-run.js';
import {
	startingFlags, runningFlags, runOptions, parseDirty, parseScope,
} from './run-flags.js';

const flags = {
	adapter: {value: 'NAME', description: 'claude-code, codex, gemini, aider, cursor, shell, or one from the settings'},
	name: {value: 'NAME', description: 'Call it this, wherever an id is asked for'},
	...startingFlags,
	pr: {value: 'N', description: 'Start from this pull request\'s head'},
	...trustForkFlag,
	...allCommentsFlag,
	...runningFlags,
	detach: {short: 'd', description: 'Return at once, and run it in the background'},
} as const satisfies Flags;

/** What the user typed. `--detach` passes it to the background process as JSON. */
export type RunCall = {flags: FlagValues<typeof flags>; rest: string[]};

/** Most prompts name no issue, so the code that fetches one is loaded only for those that may. */
async function expandPrompt(project: Project, flags: RunCall['flags']): Promise<{prompt?: string; issue?: string}> {
	const {prompt} = flags;
	if (prompt === undefined || !/^(?:#\d|<?https?:)/u.test(prompt)) {
		return {prompt};
	}

	const {expandIssue} = await import('../../fleet/forge/issues.js');
	return expandIssue(project, prompt, {takesAllComments: flags['all-comments']});
}

async function startFromPull(project: Project, flags: RunCall['flags']) {
	if (flags.pr === undefined) {
		return undefined;
	}

	if (flags.base !== undefined || flags.dirty) {
		throw usageFailure('--pr says where to start, so it cannot go with --base or --dirty.');
	}

	const {requestFromPull} = await import('../../fleet/forge/pulls.js');
	return requestFromPull(project, {number: parsePullNumber(flags.pr), trustsFork: flags['trust-fork']});
}

/** Runs the attempt in this process. A background process passes `announce`, to tell its starter the attempt's id. */
export async function runHere(
	{flags, rest}: RunCall,
	output: Output,
	announce?: (repository: Repository, id: string) => void,
): Promise<number> {
	const options = runOptions(flags, rest, output);
	const project = await openProject(output.note);
	const result = await runAttempt(project, {
		...options,
		...await expandPrompt(project, flags),
		intent: flags.intent ?? process.env.AIT_INTENT,
		name: flags.name,
		base: flags.base,
		// A background process may have a terminal, but nobody is looking at it.
		...parseDirty(flags, announce ? undefined : output),
		...await startFromPull(project, flags),
		scope: parseScope(project.repository, flags.scope),
		onStart(attempt, how) {
			options.onStart?.(attempt, how);
			if (flags.adapter !== undefined && !announce) {
				tellOfWrapperOnce(project, rest);
			}

			announce?.(project.repository, attempt.id);
		},
	});
	return concludeRun(project, result, flags, output);
}

async function runDetached(call: RunCall, output: Output): Promise<number> {
	const {startInBackground} = await import('../../fleet/background/detach.js');
	const wantsTerminal = call.flags.prompt === undefined;
	const id = await startInBackground(call, wantsTerminal);
	const {project, attempt} = await openAttempt(id, output.note);
	// What the background process says is seen by nobody.
	if (!attempt.dirty) {
		const status = await readStatus(project.repository, 'normal');
		warnOfEditsLeftBehind(project, status, {canBring: call.flags.base === undefined});
	}

	output.result(attemptJson(attempt), () => attempt.shortId);
	if (output.format === 'text') {
		const commands = ['logs -f', 'wait', 'stop'].map(name => `git ait ${name} ${attempt.shortId}`);
		output.note(`Started in the background. Next: ${commands.join(' · ')}`);
	}

	return 0;
}

export default defineCommand({
	summary: 'Run an agent or any command as an attempt, in a worktree of its own',
	usage: '[FLAGS] -- COMMAND…',
	description: 'Whatever the command leaves is committed in its worktree and recorded. Your checkout is not '
		+ 'touched. The exit status is the command\'s. With --json, the command\'s output goes to stderr.\n\n'
		+ 'The adapter follows from the command\'s name. With --adapter, the command may be left out, and '
		+ 'flags after -- go to the agent.',
	flags,
	rest: 'command',
	examples: [
		'git ait run -- claude',
		'git ait run --adapter codex --prompt "Fix token expiry" -- -s workspace-write',
		'git ait run --intent "Tidy up" --check "npm test" --apply auto -- npx eslint --fix .',
		'git ait run --dirty -- claude -p "Finish what I started"',
		'git ait run --detach --scope docs -- claude',
	],
	async run({flags, rest, output}) {
		return flags.detach ? runDetached({flags, rest}, output) : runHere({flags, rest}, output);
	},
});
