import {landAttempt} from '../../attempts/landing/land.js';
import {reportLanding} from '../../report/landing.js';
import {usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';
import {openAttemptToChange} from '../latest.js';
import {commandToRetry, landingFlags, landingOptions} from './landing-flags.js';

export default defineCommand({
	summary: 'Land an attempt on another branch, or a new one',
	usage: '[ID] --to BRANCH | --pr [FLAGS]',
	description: 'A new branch starts at the attempt\'s base and has no upstream. If the branch is checked out in '
		+ 'another worktree, that checkout follows, as safely as with apply.\n\n'
		+ '--pr goes through gh or tea, and never merges or forces. The pull request is a draft if a check '
		+ 'failed or a review objects.',
	flags: {
		to: {value: 'BRANCH', description: 'The branch to land on'},
		pr: {description: 'Push the branch and open a pull request; --to may then be left out'},
		...landingFlags,
	},
	operands: {least: 0, most: 1},
	examples: [
		'git ait promote latest --to fix/token-expiry',
		'git ait promote 7f3kq2md --to release --squash',
		'git ait promote latest --pr',
	],
	async run({flags, operands: [id = 'latest'], output}) {
		if (flags.to === undefined && !flags.pr) {
			throw usageFailure('Name the branch to promote to, as in: git ait promote latest --to BRANCH');
		}

		const options = {...landingOptions(flags), branch: flags.to};
		const {project, attempt} = await openAttemptToChange(id, output);
		const target = flags.to === undefined ? [] : ['--to', flags.to];
		const switches = {squash: flags.squash, pr: flags.pr, force: flags.force};
		const retryCommand = commandToRetry(['promote', attempt.shortId, ...target], switches);
		if (!flags.pr) {
			return reportLanding(output, await landAttempt(project, attempt.id, options), retryCommand);
		}

		const [{propose}, {openForge}] = await Promise.all([
			import('../../fleet/forge/propose.js'),
			import('../../fleet/forge/forge.js'),
		]);
		const outcome = await propose(project, attempt.id, {...options, forge: openForge(project.repository)});
		const noUndoHint = '';
		const status = reportLanding(output, outcome, retryCommand, noUndoHint);
		const {pullRequest} = outcome.attempt;
		if (pullRequest && output.format === 'text' && status === 0) {
			output.print(`${pullRequest.draft ? 'Draft pull request' : 'Pull request'}: ${oneLine(pullRequest.url)}`);
		}

		return status;
	},
});
