import {landAttempt} from '../../attempts/landing/land.js';
import {openAttempt} from '../../attempts/open-project.js';
import {reportLanding} from '../../report/landing.js';
import {someOf} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';
import {landingFlags, landingOptions} from './landing-flags.js';

export default defineCommand({
	summary: 'Land an attempt on the branch that is checked out',
	usage: '[ID] [FLAGS]',
	description: 'All or nothing. Your unrelated edits stay as they are. A conflict, or a local edit to one of its files, holds the attempt and changes nothing. The commits get your identity and signature, and pass your commit hooks.',
	flags: {...landingFlags, 'no-commit': {description: 'Stage the change and leave committing to you'}, 'discard-others': {description: 'Then stop and discard your other attempts at its intent'}},
	operands: {least: 0, most: 1},
	examples: ['git ait apply latest', 'git ait apply 7f3kq2md --squash', 'git ait apply 7f3kq2md --dry-run'],
	async run({flags, operands: [id = 'latest'], output}) {
		const options = {...landingOptions(flags), noCommit: flags['no-commit']};
		const {project, attempt} = await openAttempt(id, output.note);
		const again = `git ait apply ${attempt.shortId}${flags.squash ? ' --squash' : ''}${options.noCommit ? ' --no-commit' : ''}`;
		const outcome = await landAttempt(project, attempt.id, options);
		if (!flags['discard-others'] || flags['dry-run'] || outcome.attempt.status !== 'applied' || outcome.kind === 'held') {
			return reportLanding(output, outcome, again);
		}

		const status = reportLanding(output, outcome, again, `git ait undo ${attempt.shortId}`);
		const {discardRivals} = await import('../../fleet/rivals.js');
		const rivals = await discardRivals(project, outcome.attempt);
		output.note(rivals.length > 0 ? `Discarded ${someOf(rivals.map(({shortId}) => shortId), 10)}. git ait recover brings one back.` : 'It has no undecided rivals.');
		return status;
	},
});
