import {discardAttempt, discardIfEmpty, findOpenAttempts} from '../../attempts/cleanup/discard.js';
import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {attemptJson} from '../../report/attempt-json.js';
import {reportFailure, type Output} from '../../report/output.js';
import {hasChanges, type Attempt} from '../../store/attempt.js';
import {findAttempts} from '../../store/find.js';
import {Failure, usageFailure} from '../../system/failure.js';
import {defineCommand} from '../command.js';
import {openAttemptToChange} from '../latest.js';

type Discard = (project: Project, id: string, reason?: string) => Promise<Attempt | undefined>;

function discardedLine({shortId, facts}: Attempt): string {
	return `Discarded ${shortId}.${facts.isExpired ? '' : ` git ait recover ${shortId} brings it back.`}`;
}

/** One that cannot be discarded is reported, and does not stop the others. */
async function discardEach(attempts: readonly Attempt[], discard: (id: string) => ReturnType<Discard>, output: Output) {
	const discarded: Attempt[] = [];
	let status = 0;
	for (const {id} of attempts) {
		try {
			discarded.push(...[await discard(id)].filter(attempt => attempt !== undefined));
		} catch (error) {
			if (!(error instanceof Failure)) {
				throw error;
			}

			status = reportFailure(error);
		}
	}

	const text = discarded.map(attempt => discardedLine(attempt)).join('\n') || 'Nothing was discarded.';
	output.result(discarded.map(attempt => attemptJson(attempt)), () => text);
	return status;
}

export default defineCommand({
	summary: 'Turn attempts down and release their worktrees',
	usage: '[ID… | --empty | --all] [--reason TEXT]',
	description: 'The record stays. So does the code, until cleanup expires it: git ait recover brings it back.',
	flags: {
		empty: {description: 'Each of your attempts that has ended and changed nothing'},
		all: {description: 'Each of your undecided attempts that is not running'},
		reason: {value: 'TEXT', description: 'Why, for the record'},
	},
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	examples: [
		'git ait discard latest',
		'git ait discard 7f3kq2md --reason "Breaks the login test"',
		'git ait discard --empty',
	],
	async run({flags: {empty, all, reason}, operands, output}) {
		if ([empty, all, operands.length > 0].filter(Boolean).length > 1) {
			throw usageFailure('Give only one of: attempts, --empty or --all.');
		}

		if (!empty && !all && operands.length <= 1) {
			const {project, attempt: found} = await openAttemptToChange(operands[0] ?? 'latest', output);
			const attempt = await discardAttempt(project, found.id, reason);
			output.result(attemptJson(attempt), () => discardedLine(attempt));
			return 0;
		}

		const project = await openProject(output.note);
		const found = await (empty || all ? findOpenAttempts(project) : findAttempts(project.store, operands));
		const chosen = empty ? found.filter(attempt => attempt.startedAt && !hasChanges(attempt)) : found;
		const discard: Discard = empty ? discardIfEmpty : discardAttempt;
		return discardEach(chosen, async id => discard(project, id, reason), output);
	},
});
