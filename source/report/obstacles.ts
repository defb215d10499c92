// Explains what held an apply, promote or undo, and how to go on.
import type {Obstacle} from '../attempts/landing/obstacles.js';
import {describeFlaw, flawCause} from '../attempts/objections.js';
import {shortBranch} from '../git/commands/branches.js';
import {awaitsDecision, type Attempt} from '../store/attempt.js';
import type {Flaw} from '../store/records/event-data.js';
import {shortId} from '../store/refs/names.js';
import {oneLine, printable} from '../system/text/printable.js';
import {quoteCommand} from '../system/text/shell-quote.js';

const maxPathsShown = 20;
const maxOutputLinesShown = 40;

export const branchName = (ref: string) => oneLine(shortBranch(ref));

const indent = (line: string) => `  ${line}`;

export function pathLines(paths: readonly string[]): string[] {
	const lines = paths.slice(0, maxPathsShown).map(path => indent(oneLine(path)));
	if (paths.length > maxPathsShown) {
		lines.push(indent(`and ${paths.length - maxPathsShown} more`));
	}

	return lines;
}

function lastOutputLines(output: string): string[] {
	if (output === '') {
		return [];
	}

	return printable(output).split('\n').slice(-maxOutputLinesShown).map(line => indent(line));
}

function conflictAdvice({shortId, dirty}: Attempt, ref: string, again: string): string {
	const rebase = `git ait rebase ${shortId} --onto ${quoteCommand([branchName(ref)])}`;
	if (!dirty) {
		return `Resolve it in the attempt's workspace: ${rebase}`;
	}

	const choices = [
		`Commit those, then ${again}`,
		`add its change to them with git ait apply ${shortId} --no-commit`,
		`resolve in its workspace: ${rebase}`,
	];
	return `It started from uncommitted edits. ${choices.join('; or ')}`;
}

function howToMend({kind, operation}: Flaw, {workspace}: Attempt): string {
	if (kind === 'markers') {
		return 'take them out';
	}

	if (kind === 'gitlink') {
		return 'git rm --cached it and move its .git away, or make it a submodule';
	}

	if (workspace === undefined) {
		return 'finish the work';
	}

	return operation === undefined ? 'resolve them and git add the files' : `finish or abort the ${oneLine(operation)}`;
}

function flawAdvice(flaw: Flaw, attempt: Attempt, again: string): string {
	const mend = `In its workspace (git ait open ${attempt.shortId}), ${howToMend(flaw, attempt)}. Then: ${again}`;
	return `${mend}\nIf it is meant to be so, apply or promote it with --force.`;
}

export type Explanation = {
	/** What is in the way. */
	cause: string;
	/** Indented lines that go under the cause. */
	details?: string[];
	/** How to go on. */
	advice: string;
};

export function explain(obstacle: Obstacle, attempt: Attempt, ref: string, again: string): Explanation {
	const id = attempt.shortId;
	switch (obstacle.kind) {
		case 'conflict': {
			return {
				cause: `it conflicts with ${branchName(ref)} in`,
				details: pathLines(obstacle.paths),
				advice: conflictAdvice(attempt, ref, again),
			};
		}

		case 'overlap': {
			return {
				cause: `it would overwrite uncommitted files in ${oneLine(obstacle.root)}`,
				details: pathLines(obstacle.paths),
				advice: `Commit or move them, then: ${again}`,
			};
		}

		case 'operation': {
			return {
				cause: `a git ${obstacle.operation} is in progress in ${oneLine(obstacle.root)}`,
				advice: `Finish or abort it, then: ${again}`,
			};
		}

		case 'unmerged': {
			return {
				cause: `${oneLine(obstacle.root)} has unresolved conflicts in`,
				details: pathLines(obstacle.paths),
				advice: `Resolve them, then: ${again}`,
			};
		}

		case 'locked': {
			return {
				cause: `another git command holds ${oneLine(obstacle.lock)}`,
				advice: `Let it end (or delete that file if none is running), then: ${again}`,
			};
		}

		case 'rebasing': {
			return {
				cause: 'its rebase has stopped on a conflict',
				advice: `Finish it with git ait rebase ${id} --continue, or --abort.`,
			};
		}

		case 'unfinished': {
			const [flaw, ...others] = obstacle.flaws;
			return {
				cause: flawCause(flaw),
				details: [...pathLines(flaw.paths), ...others.map(other => indent(`(also, ${describeFlaw(other)})`))],
				advice: flawAdvice(flaw, attempt, again),
			};
		}

		case 'objection': {
			const override = awaitsDecision(attempt) ? `; git ait apply ${id} lands it regardless` : '';
			return {
				cause: oneLine(obstacle.reason).replace(/\.$/u, ''),
				advice: `See git ait show ${id}${override}.`,
			};
		}

		case 'check': {
			return {
				cause: `on top of ${branchName(ref)} it fails a check`,
				details: [indent(oneLine(obstacle.command))],
				advice: `It is rebased, so mend it with git ait resume ${id} or open, then: ${again}`,
			};
		}

		case 'dependencies': {
			const others = obstacle.attempts.map(other => shortId(other)).join(' ');
			return {
				cause: `it builds on ${others}, not applied yet`,
				advice: `To land them together: git ait land ${others} ${id}. To go without: git ait rebase ${id}`,
			};
		}

		case 'hook': {
			return {
				cause: `your ${obstacle.hook} hook refused it`,
				details: lastOutputLines(obstacle.output),
				advice: `Mend it with git ait open ${id}, or skip hooks: ${again.replace(/ -- |$/u, ' --no-verify$&')}`,
			};
		}

		case 'signing': {
			return {
				cause: 'its commits could not be signed',
				details: lastOutputLines(obstacle.output),
				advice: `Mend signing, then: ${again}`,
			};
		}

		case 'identity': {
			return {
				cause: 'git does not know who you are',
				advice: `Set user.name and user.email with git config, then: ${again}`,
			};
		}

		case 'moved': {
			return {cause: `${branchName(ref)} changed meanwhile`, advice: `Try again: ${again}`};
		}

		case 'interrupted': {
			return {cause: 'it was interrupted', advice: `To try again: ${again}`};
		}
	}
}
