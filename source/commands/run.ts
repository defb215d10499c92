import process from 'node:process';
import {openProject} from '../attempts/project.js';
import {runAttempt} from '../attempts/run.js';
import {defineCommand} from './framework/command.js';
import {concludeRun, runningFlags, runOptions} from './framework/running.js';

export default defineCommand({
	summary: 'Run an agent or any command as an attempt, in a worktree of its own',
	usage: '[FLAGS] -- COMMAND…',
	description: 'Whatever the command leaves is committed in its worktree and recorded. Your checkout is not touched. The exit status is the command\'s. With --json, the command\'s output goes to stderr.\n\nThe adapter follows from the command\'s name. With --adapter, the command may be left out, and flags after -- go to the agent.',
	flags: {
		intent: {value: 'TITLE', short: 'm', description: 'What the attempt is for (default: $AIT_INTENT, the first prompt\'s first line, or the command)'},
		adapter: {value: 'NAME', description: 'claude-code, codex, gemini, aider, cursor, shell, or one from the settings'},
		base: {value: 'REV', description: 'Start from this commit, not HEAD'},
		dirty: {description: 'Bring your uncommitted edits along'},
		...runningFlags,
	},
	rest: 'command',
	examples: [
		'git ait run -- claude',
		'git ait run --adapter codex --prompt "Fix token expiry" -- -s workspace-write',
		'git ait run --intent "Tidy up" --check "npm test" --apply auto -- npx eslint --fix .',
		'git ait run --dirty -- claude -p "Finish what I started"',
	],
	async run({flags, rest, output}) {
		const options = runOptions(flags, rest, output);
		const project = await openProject(output.note);
		const result = await runAttempt(project, {
			...options, intent: flags.intent ?? process.env.AIT_INTENT, base: flags.base, dirty: flags.dirty,
		});
		return concludeRun(project, result, flags, output);
	},
});
