import process from 'node:process';
import {openProject, openAttempt} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {runAttempt} from '../../attempts/run/run.js';
import type {Repository} from '../../git/repository.js';
import {attemptJson} from '../../report/attempt-json.js';
import type {Output} from '../../report/output.js';
import {defineCommand, type Flags, type FlagValues} from '../command.js';
import {
	startingFlags, runningFlags, runOptions, scopeOf, concludeRun,
} from './shared-flags.js';

const flags = {
	adapter: {value: 'NAME', description: 'claude-code, codex, gemini, aider, cursor, shell, or one from the settings'},
	...startingFlags,
	...runningFlags,
	detach: {short: 'd', description: 'Return at once, and run it in the background'},
} as const satisfies Flags;

export type RunCall = {flags: FlagValues<typeof flags>; rest: string[]};

/** Most prompts name no issue, and need no forge loaded. */
async function promptOf(project: Project, prompt: string | undefined): Promise<{prompt?: string; issue?: string}> {
	const issues = /^(?:#\d|<?https?:)/u.test(prompt ?? '') ? await import('../../fleet/forge/issues.js') : undefined;
	return issues ? issues.expandIssue(project, prompt!) : {prompt};
}

export async function runHere({flags, rest}: RunCall, output: Output, announce?: (repository: Repository, id: string) => void): Promise<number> {
	const options = runOptions(flags, rest, output);
	const project = await openProject(output.note);
	const result = await runAttempt(project, {
		...options,
		...await promptOf(project, flags.prompt),
		intent: flags.intent ?? process.env.AIT_INTENT,
		base: flags.base,
		dirty: flags.dirty,
		scope: scopeOf(project.repository, flags.scope),
		onStart(attempt, how) {
			options.onStart?.(attempt, how);
			announce?.(project.repository, attempt.id);
		},
	});
	return concludeRun(project, result, flags, output);
}

async function runDetached(call: RunCall, output: Output): Promise<number> {
	const {startInBackground} = await import('../../fleet/background/detach.js');
	const {attempt} = await openAttempt(await startInBackground(call, call.flags.prompt === undefined), output.note);
	output.result(attemptJson(attempt), () => attempt.shortId);
	if (output.format === 'text') {
		output.note(`Started in the background. Next: ${['logs -f', 'wait', 'stop'].map(name => `git ait ${name} ${attempt.shortId}`).join(' · ')}`);
	}

	return 0;
}

export default defineCommand({
	summary: 'Run an agent or any command as an attempt, in a worktree of its own',
	usage: '[FLAGS] -- COMMAND…',
	description: 'Whatever the command leaves is committed in its worktree and recorded. Your checkout is not touched. The exit status is the command\'s. With --json, the command\'s output goes to stderr.\n\nThe adapter follows from the command\'s name. With --adapter, the command may be left out, and flags after -- go to the agent.',
	flags,
	rest: 'command',
	examples: [
		'git ait run -- claude',
		'git ait run --adapter codex --prompt "Fix token expiry" -- -s workspace-write',
		'git ait run --intent "Tidy up" --check "npm test" --apply auto -- npx eslint --fix .',
		'git ait run --dirty -- claude -p "Finish what I started"',
		'git ait run --detach --scope docs -- claude',
	],
	run: async ({flags, rest, output}) => (flags.detach ? runDetached : runHere)({flags, rest}, output),
});
