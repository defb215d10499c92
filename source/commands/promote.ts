import {landAttempt} from '../attempts/landing/land.js';
import {openAttempt} from '../attempts/project.js';
import {reportLanding} from '../report/landing.js';
import {usageFailure} from '../system/failure.js';
import {quoteCommand} from '../system/text.js';
import {defineCommand} from './framework/command.js';
import {landingFlags, landingOptions} from './framework/landing-flags.js';

export default defineCommand({
	summary: 'Land an attempt on another branch, or a new one',
	usage: '[ID] --to BRANCH [FLAGS]',
	description: 'A new branch starts at the attempt\'s base and has no upstream. If the branch is checked out in another worktree, that checkout follows, as safely as with apply.',
	flags: {to: {value: 'BRANCH', description: 'The branch to land on'}, ...landingFlags},
	operands: [0, 1],
	examples: ['git ait promote latest --to fix/token-expiry', 'git ait promote 7f3kq2md --to release --squash'],
	async run({flags, operands: [id = 'latest'], output}) {
		if (flags.to === undefined) {
			throw usageFailure('Name the branch to promote to, as in: git ait promote latest --to BRANCH');
		}

		const options = {...landingOptions(flags), branch: flags.to};
		const {project, attempt} = await openAttempt(id, output.note);
		const again = `git ait promote ${attempt.shortId} --to ${quoteCommand([flags.to])}${flags.squash ? ' --squash' : ''}`;
		return reportLanding(output, await landAttempt(project, attempt.id, options), again);
	},
});
