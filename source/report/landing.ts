// What people read after apply, promote and undo.
import type {LandingOutcome} from '../attempts/landing/land.js';
import type {Obstacle} from '../attempts/landing/obstacles.js';
import type {UndoOutcome} from '../attempts/landing/undo.js';
import {shortBranch} from '../git/commands/branches.js';
import {awaitsDecision, type Attempt} from '../store/attempt.js';
import {shortId} from '../store/refs/names.js';
import {oneLine, printable} from '../system/text/printable.js';
import {quoteCommand} from '../system/text/shell-quote.js';
import {count, someOf} from '../system/text/wording.js';
import {attemptJson} from './attempt-json.js';
import type {Output} from './output.js';
import {changeSize, shortOid} from './wording.js';

const nameOf = (ref: string) => oneLine(shortBranch(ref));

export const pathLines = (paths: readonly string[]) => [...paths.slice(0, 20).map(path => `  ${oneLine(path)}`), ...(paths.length > 20 ? [`  and ${paths.length - 20} more`] : [])];

const quoted = (output: string) => output === '' ? [] : printable(output).split('\n').slice(-40).map(line => `  ${line}`);

function conflictAdvice({shortId, dirty}: Attempt, ref: string, again: string): string {
	const rebase = `git ait rebase ${shortId} --onto ${quoteCommand([nameOf(ref)])}`;
	return dirty
		? `It started from uncommitted edits. Commit those, then ${again}; or add its change to them with git ait apply ${shortId} --no-commit; or resolve in its workspace: ${rebase}`
		: `Resolve it in the attempt's workspace: ${rebase}`;
}

/** What is in the way, its details, and how to go on. */
function explain(obstacle: Obstacle, attempt: Attempt, ref: string, again: string): [cause: string, details: string[], advice: string] {
	switch (obstacle.kind) {
		case 'conflict': {
			return [`it conflicts with ${nameOf(ref)} in`, pathLines(obstacle.paths), conflictAdvice(attempt, ref, again)];
		}

		case 'overlap': {
			return [`it would overwrite uncommitted files in ${oneLine(obstacle.root)}`, pathLines(obstacle.paths), `Commit or move them, then: ${again}`];
		}

		case 'operation': {
			return [`a git ${obstacle.operation} is in progress in ${oneLine(obstacle.root)}`, [], `Finish or abort it, then: ${again}`];
		}

		case 'unmerged': {
			return [`${oneLine(obstacle.root)} has unresolved conflicts in`, pathLines(obstacle.paths), `Resolve them, then: ${again}`];
		}

		case 'locked': {
			return [`another git command holds ${oneLine(obstacle.lock)}`, [], `Let it end (or delete that file if none is running), then: ${again}`];
		}

		case 'rebasing': {
			return ['its rebase has stopped on a conflict', [], `Finish it with git ait rebase ${attempt.shortId} --continue, or --abort.`];
		}

		case 'objection': {
			const override = awaitsDecision(attempt) ? `; git ait apply ${attempt.shortId} lands it regardless` : '';
			return [oneLine(obstacle.reason).replace(/\.$/u, ''), [], `See git ait show ${attempt.shortId}${override}.`];
		}

		case 'check': {
			return [`on top of ${nameOf(ref)} it fails a check`, [`  ${oneLine(obstacle.command)}`], `It is rebased, so mend it with git ait resume ${attempt.shortId} or open, then: ${again}`];
		}

		case 'dependencies': {
			const ids = obstacle.attempts.map(id => shortId(id)).join(' ');
			return [`it builds on ${ids}, not applied yet`, [], `To land them together: git ait land ${ids} ${attempt.shortId}. To go without: git ait rebase ${attempt.shortId}`];
		}

		case 'hook': {
			return [`your ${obstacle.hook} hook refused it`, quoted(obstacle.output), `Mend it with git ait open ${attempt.shortId}, or skip hooks: ${again} --no-verify`];
		}

		case 'signing': {
			return ['its commits could not be signed', quoted(obstacle.output), `Mend signing, then: ${again}`];
		}

		case 'identity': {
			return ['git does not know who you are', [], `Set user.name and user.email with git config, then: ${again}`];
		}

		case 'moved': {
			return [`${nameOf(ref)} changed meanwhile`, [], `Try again: ${again}`];
		}

		case 'interrupted': {
			return ['it was interrupted', [], `To try again: ${again}`];
		}
	}
}

function heldLines(subject: string, [cause, details, advice]: ReturnType<typeof explain>, untouched = 'Nothing was changed'): string[] {
	return [`${subject}: ${cause}${details.length > 0 ? ':' : '.'}`, ...details, `${untouched}. ${advice}`];
}

/** `again` is the command that was held. */
export function landingLines(outcome: LandingOutcome, again: string): string[] {
	const {attempt, target: {ref, tip}} = outcome;
	const {shortId} = attempt;
	const place = `${tip ? '' : 'the new branch '}${nameOf(ref)}`;
	switch (outcome.kind) {
		case 'applied': {
			const how = outcome.commits.length > 0 ? `as ${count(outcome.commits.length, 'commit')}, now at ${shortOid(outcome.commits.at(-1)!)}` : 'without committing';
			return [`Applied ${shortId} to ${place} ${how}: ${changeSize(attempt)}`];
		}

		case 'ready': {
			return [`${shortId} would apply cleanly to ${place} ${outcome.commitCount > 0 ? `as ${count(outcome.commitCount, 'commit')}` : 'without committing'}: ${changeSize(attempt)}`];
		}

		case 'present': {
			return [`${shortId} is already applied to ${place}.`];
		}

		case 'empty': {
			return [`${shortId} changed nothing, so there is nothing to apply.`];
		}

		case 'held': {
			return heldLines(`Held ${shortId}`, explain(outcome.obstacle, attempt, ref, again), outcome.obstacle.kind === 'check' ? 'The branch was not changed' : undefined);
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
	},
});

/** Prints the outcome of apply or promote, and returns the exit status. */
export function reportLanding(output: Output, outcome: LandingOutcome, again: string, undo = 'git ait undo'): number {
	const isHeld = outcome.kind === 'held';
	const lines = landingLines(outcome, again);
	const {secrets} = outcome.attempt.facts;
	output.result(landingJson(outcome), () => isHeld ? '' : lines.join('\n'));
	output.aside(style => [
		...(isHeld ? lines : []),
		...(outcome.attempt.outOfScope ? [style('yellow', `Outside its scope: ${someOf(outcome.attempt.outOfScope)}`)] : []),
		...(secrets ? [style('yellow', `A secret seems to be in ${oneLine(secrets.join(', '))}. Look before you push.`)] : []),
		...(outcome.kind === 'applied' && output.format === 'text' && undo !== '' ? [style('dim', `${undo} takes it back.`)] : []),
	]);
	return isHeld ? 1 : 0;
}

export function undoLines(outcome: UndoOutcome): string[] {
	const {attempt, action, move} = outcome;
	if (outcome.kind === 'held') {
		return heldLines(`Cannot undo the ${action} of ${attempt.shortId}`, explain(outcome.obstacle, attempt, move?.ref ?? 'HEAD', 'git ait undo'));
	}

	const where = move && move.from !== move.to ? `; ${nameOf(move.ref)} is ${move.from ? `back at ${shortOid(move.from)}` : 'deleted'}` : '';
	return [`Undid the ${action} of ${attempt.shortId}${where}.`];
}
