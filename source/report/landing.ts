// What people read after apply, promote and undo.
import type {LandingOutcome} from '../attempts/landing/land.js';
import type {UndoOutcome} from '../attempts/landing/undo.js';
import {describeReliance} from '../attempts/objections.js';
import {shortBranch} from '../git/commands/branches.js';
import type {Attempt} from '../store/attempt.js';
import {oneLine} from '../system/text/printable.js';
import {count, someOf, shortOid} from '../system/text/wording.js';
import {attemptJson, fileJson} from './attempt-json.js';
import {branchName, explain, type Explanation} from './obstacles.js';
import type {Output} from './output.js';
import type {Style} from './style.js';
import {changeSize} from './wording.js';

function heldLines(opening: string, explanation: Explanation, reassurance = 'Nothing was changed'): string[] {
	const {cause, details = [], advice} = explanation;
	const punctuation = details.length > 0 ? ':' : '.';
	return [`${opening}: ${cause}${punctuation}`, ...details, `${reassurance}. ${advice}`];
}

const asCommits = (amount: number) => amount > 0 ? `as ${count(amount, 'commit')}` : 'without committing';

type Sized = Extract<LandingOutcome, {files: unknown}>;

const whatLands = ({attempt: {shortId}, isPart}: Sized) => isPart ? `part of ${shortId}` : shortId;

function restLines({attempt: {shortId, isLive}, left}: Sized): string[] {
	if (!left) {
		return [];
	}

	return isLive
		? [`It goes on running. When it has ended, git ait apply ${shortId} lands the rest.`]
		: [`Left: ${changeSize({files: left})}. git ait apply ${shortId} lands that, and discard drops it.`];
}

/** `again` is the command that was held. */
export function landingLines(outcome: LandingOutcome, again: string): string[] {
	const {attempt, target: {ref, tip}} = outcome;
	const {shortId} = attempt;
	const branch = tip ? branchName(ref) : `the new branch ${branchName(ref)}`;
	switch (outcome.kind) {
		case 'applied': {
			const how = asCommits(outcome.commits.length);
			const newTip = outcome.commits.at(-1);
			const nowAt = newTip === undefined ? '' : `, now at ${shortOid(newTip)}`;
			const applied = `Applied ${whatLands(outcome)} to ${branch} ${how}${nowAt}: ${changeSize(outcome)}`;
			return [applied, ...restLines(outcome)];
		}

		case 'ready': {
			const how = asCommits(outcome.commitCount);
			return [`${whatLands(outcome)} would apply cleanly to ${branch} ${how}: ${changeSize(outcome)}`];
		}

		case 'present': {
			return [`${outcome.isPart ? `That part of ${shortId}` : shortId} is already applied to ${branch}.`];
		}

		case 'empty': {
			return [`${shortId} changed nothing, so there is nothing to apply.`];
		}

		case 'held': {
			const explanation = explain(outcome.obstacle, attempt, ref, again);
			// By the time a check fails, the attempt itself has been rebased.
			const reassurance = outcome.obstacle.kind === 'check' ? 'The branch was not changed' : undefined;
			return heldLines(`Held ${shortId}`, explanation, reassurance);
		}
	}
}

/** The attempt, with what became of this landing. */
export const landingJson = (outcome: LandingOutcome) => ({
	...attemptJson(outcome.attempt),
	landing: {
		result: outcome.kind,
		branch: outcome.target.ref === 'HEAD' ? null : shortBranch(outcome.target.ref),
		commits: outcome.kind === 'applied' ? outcome.commits : [],
		obstacle: outcome.kind === 'held' ? outcome.obstacle : null,
		files: 'files' in outcome ? outcome.files.map(file => fileJson(file)) : [],
		partial: outcome.isPart ?? false,
	},
});

function warningLines(attempt: Attempt, style: Style): string[] {
	const {outOfScope, facts: {secrets}} = attempt;
	const reliance = describeReliance(attempt);
	const warnings: string[] = [];
	if (outOfScope) {
		warnings.push(`Outside its scope: ${someOf(outOfScope)}`);
	}

	if (reliance !== undefined) {
		warnings.push(`Mind that ${reliance}`);
	}

	if (secrets) {
		warnings.push(`A secret seems to be in ${oneLine(secrets.join(', '))}. Look before you push.`);
	}

	return warnings.map(warning => style('yellow', warning));
}

/** Prints the outcome of apply or promote, and returns the exit status. */
export function reportLanding(output: Output, outcome: LandingOutcome, again: string, undo = 'git ait undo'): number {
	const isHeld = outcome.kind === 'held';
	const offersUndo = outcome.kind === 'applied' && output.format === 'text' && undo !== '';
	const lines = landingLines(outcome, again);
	output.result(landingJson(outcome), () => isHeld ? '' : lines.join('\n'));
	output.aside(style => [
		...(isHeld ? lines : []),
		...warningLines(outcome.attempt, style),
		...(offersUndo ? [style('dim', `${undo} takes it back.`)] : []),
	]);
	return isHeld ? 1 : 0;
}

export function undoLines(outcome: UndoOutcome): string[] {
	const {attempt, action, move} = outcome;
	const subject = `the ${action} of ${attempt.shortId}`;
	if (outcome.kind === 'held') {
		const explanation = explain(outcome.obstacle, attempt, move?.ref ?? 'HEAD', 'git ait undo');
		return heldLines(`Cannot undo ${subject}`, explanation);
	}

	if (!move || move.from === move.to) {
		return [`Undid ${subject}.`];
	}

	const branchState = move.from ? `back at ${shortOid(move.from)}` : 'deleted';
	return [`Undid ${subject}; ${branchName(move.ref)} is ${branchState}.`];
}
