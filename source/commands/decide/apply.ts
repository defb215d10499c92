import {landAttempt} from '../../attempts/landing/land.js';
import {openAttempt} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {reportLanding} from '../../report/landing.js';
import type {Output} from '../../report/output.js';
import type {Attempt} from '../../store/attempt.js';
import {someOf} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';
import {commandToRetry, landingFlags, landingOptions} from './landing-flags.js';

async function discardOthers(project: Project, applied: Attempt, output: Output): Promise<void> {
	const {discardRivals} = await import('../../fleet/rivals.js');
	const rivals = await discardRivals(project, applied);
	if (rivals.length === 0) {
		output.note('It has no undecided rivals.');
		return;
	}

	const ids = rivals.map(({shortId}) => shortId);
	output.note(`Discarded ${someOf(ids, 10)}. git ait recover brings one back.`);
}

export default defineCommand({
	summary: 'Land an attempt on the branch that is checked out',
	usage: '[ID] [FLAGS]',
	description: `
		All or nothing. Your unrelated edits stay as they are. A conflict, or a local edit to one of its files, holds
		the attempt and changes nothing. The commits get your identity and signature, and pass your commit hooks.
	`,
	flags: {
		...landingFlags,
		'no-commit': {description: 'Stage the change and leave committing to you'},
		'discard-others': {description: 'Then stop and discard your other attempts at its intent'},
	},
	operands: {least: 0, most: 1},
	examples: ['git ait apply latest', 'git ait apply 7f3kq2md --squash', 'git ait apply 7f3kq2md --dry-run'],
	async run({flags, operands: [id = 'latest'], output}) {
		const options = {...landingOptions(flags), noCommit: flags['no-commit']};
		const {project, attempt} = await openAttempt(id, output.note);
		const retryCommand = commandToRetry(['apply', attempt.shortId], {
			squash: flags.squash,
			force: flags.force,
			'no-commit': flags['no-commit'],
		});
		const outcome = await landAttempt(project, attempt.id, options);
		const isApplied = !flags['dry-run'] && outcome.attempt.status === 'applied' && outcome.kind !== 'held';
		if (!flags['discard-others'] || !isApplied) {
			return reportLanding(output, outcome, retryCommand);
		}

		// A bare `git ait undo` would reverse the last discard, and not the apply.
		const status = reportLanding(output, outcome, retryCommand, `git ait undo ${attempt.shortId}`);
		await discardOthers(project, outcome.attempt, output);
		return status;
	},
});
