import type {LandingOutcome} from '../../attempts/landing/land.js';
import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {landInTurn} from '../../fleet/land-queue.js';
import {listKey} from '../../fleet/tasks/plan.js';
import {attemptsOfList} from '../../fleet/tasks/queue.js';
import {landingLines, landingJson} from '../../report/landing.js';
import type {Output} from '../../report/output.js';
import {cautions} from '../../report/run-summary.js';
import {isDecided, type Attempt} from '../../store/attempt.js';
import {findAttempts} from '../../store/find.js';
import {Failure, usageFailure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {count, someOf} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';
import {landingFlags} from '../decide/landing-flags.js';

function taskNumberOf({task, shortId}: Attempt): number {
	if (!task) {
		throw new Error(`${shortId} was found by its task, but has none.`);
	}

	return task.number;
}

/** The undecided attempts of a task list, in the list's order. */
async function attemptsOfBatch(project: Project, file: string): Promise<Attempt[]> {
	const found = await attemptsOfList(project, listKey(project.repository, file));
	if (found.size === 0) {
		throw new Failure(`No batch was run from ${oneLine(file)} in this clone.`);
	}

	const undecided = [...found.values()].filter(attempt => !isDecided(attempt));
	return undecided.toSorted((a, b) => taskNumberOf(a) - taskNumberOf(b));
}

function printOutcome(outcome: LandingOutcome, output: Output): void {
	const lines = landingLines(outcome, `git ait land ${outcome.attempt.shortId}`);
	if (outcome.kind === 'held') {
		output.aside(() => lines);
		return;
	}

	if (output.format === 'text') {
		output.print(lines.join('\n'));
	}

	output.aside(() => cautions(outcome.attempt));
}

function summaryOf(outcomes: readonly LandingOutcome[], isDryRun: boolean): string {
	const heldIds = outcomes.filter(({kind}) => kind === 'held').map(({attempt}) => attempt.shortId);
	const share = `${outcomes.length - heldIds.length} of ${count(outcomes.length, 'attempt')}`;
	const held = heldIds.length > 0 ? ` Held: ${someOf(heldIds, 10)}` : '';
	return `${share} ${isDryRun ? 'would land' : 'landed'}.${held}`;
}

export default defineCommand({
	summary: 'Land several attempts in turn, checking each on top of the last',
	usage: 'ID… | --batch FILE [FLAGS]',
	description: `
		A local merge queue, in order of dependency. Each attempt is rebased onto the branch, checked there, and
		applied. One that conflicts, fails, needs work or left its scope is held, and the others go on. The exit
		status is 1 if any is held.
	`,
	flags: {
		batch: {value: 'FILE', description: 'Land the undecided attempts of this task list'},
		check: {
			value: 'CMD',
			repeats: true,
			description: 'In place of the check setting, and of the checks that each was run with',
		},
		squash: {description: 'Land each attempt as one commit'},
		'no-verify': landingFlags['no-verify'],
		'dry-run': {description: 'Say whether each would land on the branch as it is now; no check runs'},
	},
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	examples: ['git ait land 7f3kq2md 9c1xw4hb --check "npm test"', 'git ait land --batch tasks.md --squash'],
	async run({flags, operands, output}) {
		const namesAttempts = operands.length > 0;
		const namesBatch = flags.batch !== undefined;
		if (namesAttempts === namesBatch) {
			throw usageFailure('Name the attempts to land, or their list with --batch FILE.');
		}

		const project = await openProject(output.note);
		const attempts = flags.batch === undefined
			? await findAttempts(project.store, operands)
			: await attemptsOfBatch(project, flags.batch);
		const outcomes = await landInTurn(project, attempts, {
			checks: flags.check,
			squash: flags.squash,
			noVerify: flags['no-verify'],
			dryRun: flags['dry-run'],
			onOutcome(outcome) {
				printOutcome(outcome, output);
			},
		});
		output.result(outcomes.map(outcome => landingJson(outcome)), () => summaryOf(outcomes, flags['dry-run']));
		return outcomes.some(({kind}) => kind === 'held') ? 1 : 0;
	},
});
