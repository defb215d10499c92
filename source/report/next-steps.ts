// What a person can do next with an attempt.
import {describeFlaw, describeReliance} from '../attempts/objections.js';
import {hasChanges, isDecided, type Attempt} from '../store/attempt.js';
import {troubleOf} from './standing.js';
import type {Style} from './style.js';

/** For an attempt that has ended with changes. Applying is not suggested while something speaks against it. */
function waysToDecide(attempt: Attempt): string[] {
	if (attempt.flaws) {
		return ['open', 'resume', 'discard'];
	}

	if (attempt.comments.some(({isSent}) => !isSent)) {
		return ['diff', 'resume --comments', 'discard'];
	}

	return troubleOf(attempt) === undefined ? ['diff', 'apply', 'discard'] : ['diff', 'resume', 'discard'];
}

/** The commands that make sense now. */
function nextCommands(attempt: Attempt): string[] {
	const withId = (words: string) => words.split(' ').toSpliced(1, 0, attempt.shortId).join(' ');
	const commands = (...names: string[]) => names.map(name => `git ait ${withId(name)}`);
	if (attempt.facts.rebase) {
		return commands('open', 'rebase --continue');
	}

	if (attempt.facts.inPlace) {
		return hasChanges(attempt) ? commands('diff', 'logs', 'checkpoints') : commands('logs');
	}

	switch (attempt.status) {
		case 'running': {
			const waysIn = attempt.isAttachable ? ['attach'] : [];
			return attempt.isLive ? commands(...waysIn, 'logs', attempt.waiting ? 'diff' : 'checkpoints') : [];
		}

		case 'queued':
		case 'blocked':
		case 'applied': {
			return [];
		}

		case 'discarded': {
			return attempt.facts.isExpired ? [] : commands('recover');
		}

		default: {
			if (attempt.facts.owner) {
				return commands('recover');
			}

			if (hasChanges(attempt)) {
				return commands(...waysToDecide(attempt));
			}

			return commands('logs', ...attempt.conversationId ? ['resume'] : []);
		}
	}
}

/** What to settle before an undecided attempt is applied. */
function warnings(attempt: Attempt): string[] {
	const {flaws = [], status} = attempt;
	if (isDecided(attempt) || status === 'running') {
		return [];
	}

	const reliance = describeReliance(attempt);
	const lines = flaws.map(flaw => `Not ready: ${describeFlaw(flaw)}`);
	const advice = `To land them too, git add --force them in its workspace: git ait open ${attempt.shortId}`;
	return reliance === undefined ? lines : [...lines, `Mind that ${reliance}`, advice];
}

export function nextLine(attempt: Attempt, style: Style): string[] {
	const commands = nextCommands(attempt);
	const next = commands.length > 0 ? [`${style('dim', 'Next:')} ${commands.join(style('dim', ' · '))}`] : [];
	return [...warnings(attempt).map(line => style('yellow', line)), ...next];
}
