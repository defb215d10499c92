import {rebaseAttempt, resumeRebase} from '../../attempts/landing/rebase.js';
import {openAttempt} from '../../attempts/open-project.js';
import {requireCommit} from '../../git/commands/refs.js';
import {nextLine} from '../../report/attempt-details.js';
import {attemptJson} from '../../report/attempt-json.js';
import {pathLines} from '../../report/landing.js';
import {changeSize, shortOid} from '../../report/wording.js';
import {usageFailure} from '../../system/failure.js';
import {userCheckout} from '../../workspace/user-checkout.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Move an attempt onto another commit, resolving conflicts in its worktree',
	usage: '[ID] [--onto REV | --continue | --abort]',
	description: 'Your checkout is never touched. On a conflict, edit the files in the attempt\'s worktree (git ait open), then continue.',
	flags: {
		onto: {value: 'REV', description: 'The new base (default: what you have checked out)'},
		continue: {description: 'Go on, with the conflicts resolved'},
		abort: {description: 'Give up, and return to the code as it was'},
	},
	operands: {least: 0, most: 1},
	examples: ['git ait rebase latest --onto main', 'git ait rebase latest --continue'],
	async run({flags, operands: [id = 'latest'], output}) {
		const actions = (['continue', 'abort'] as const).filter(name => flags[name]);
		if (actions.length + Number(flags.onto !== undefined) > 1) {
			throw usageFailure('Give only one of --onto, --continue and --abort.');
		}

		const {project, attempt: found} = await openAttempt(id, output.note);
		const {attempt, conflicts} = actions[0]
			? await resumeRebase(project, found.id, actions[0])
			: await rebaseAttempt(project, found.id, await requireCommit(userCheckout(project.repository), flags.onto ?? 'HEAD'));
		const {shortId} = attempt;
		const isDone = conflicts.length === 0;
		output.result({...attemptJson(attempt), conflicts}, () => isDone ? `${shortId} is ${flags.abort ? 'back' : 'now'} on ${shortOid(attempt.base)}: ${changeSize(attempt)}` : '');
		output.aside(style => isDone
			? nextLine(attempt, style)
			: [
				`The rebase of ${shortId} stopped on conflicts in its workspace:`,
				...pathLines(conflicts),
				`Your checkout is untouched. Resolve them there: git ait open ${shortId}`,
				`Then: git ait rebase ${shortId} --continue (or --abort)`,
			]);
		return isDone ? 0 : 1;
	},
});
