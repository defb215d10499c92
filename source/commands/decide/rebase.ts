import {rebaseAttempt, resumeRebase, type RebaseOutcome} from '../../attempts/landing/rebase.js';
import type {Project} from '../../attempts/project.js';
import {requireCommit} from '../../git/commands/revision-range.js';
import {attemptJson} from '../../report/attempt-json.js';
import {nextLine} from '../../report/next-steps.js';
import {pathLines} from '../../report/obstacles.js';
import {changeSize} from '../../report/wording.js';
import {usageFailure} from '../../system/failure.js';
import {shortOid} from '../../system/text/wording.js';
import {userCheckout} from '../../workspace/user-checkout.js';
import {defineCommand} from '../command.js';
import {openAttemptToChange} from '../latest.js';

type RebaseFlagValues = {onto: string | undefined; continue: boolean; abort: boolean};

async function startOrResume(project: Project, id: string, flags: RebaseFlagValues): Promise<RebaseOutcome> {
	if (flags.continue || flags.abort) {
		return resumeRebase(project, id, flags.continue ? 'continue' : 'abort');
	}

	const onto = await requireCommit(userCheckout(project.repository), flags.onto ?? 'HEAD');
	return rebaseAttempt(project, id, onto);
}

const conflictLines = (shortId: string, conflicts: readonly string[]) => [
	`The rebase of ${shortId} stopped on conflicts in its workspace:`,
	...pathLines(conflicts),
	`Your checkout is untouched. Resolve them there: git ait open ${shortId}`,
	`Then: git ait rebase ${shortId} --continue (or --abort)`,
];

export default defineCommand({
	summary: 'Move an attempt onto another commit, resolving conflicts in its worktree',
	usage: '[ID] [--onto REV | --continue | --abort]',
	description: `
		Your checkout is never touched. On a conflict, edit the files in the attempt's worktree (git ait open), then
		continue.
	`,
	flags: {
		onto: {value: 'REV', description: 'The new base (default: what you have checked out)'},
		continue: {description: 'Go on, with the conflicts resolved'},
		abort: {description: 'Give up, and return to the code as it was'},
	},
	operands: {least: 0, most: 1},
	examples: ['git ait rebase latest --onto main', 'git ait rebase latest --continue'],
	async run({flags, operands: [id = 'latest'], output}) {
		if ([flags.onto !== undefined, flags.continue, flags.abort].filter(Boolean).length > 1) {
			throw usageFailure('Give only one of --onto, --continue and --abort.');
		}

		const {project, attempt: found} = await openAttemptToChange(id, output);
		const {attempt, conflicts} = await startOrResume(project, found.id, flags);
		const json = {...attemptJson(attempt), conflicts};
		if (conflicts.length > 0) {
			output.result(json, () => '');
			output.aside(() => conflictLines(attempt.shortId, conflicts));
			return 1;
		}

		const position = `${flags.abort ? 'back' : 'now'} on ${shortOid(attempt.base)}`;
		output.result(json, () => `${attempt.shortId} is ${position}: ${changeSize(attempt)}`);
		output.aside(style => nextLine(attempt, style));
		return 0;
	},
});
