// What people read of pull requests.
import type {PullFix} from '../fleet/forge/fix-pull.js';
import type {OpenPull} from '../fleet/forge/open-pulls.js';
import type {ForgeCheck, Verdict} from '../fleet/forge/service.js';
import {oneLine} from '../system/text/printable.js';
import {count, someOf} from '../system/text/wording.js';
import {formatFields} from './attempt-details.js';
import {attemptJson} from './attempt-json.js';
import type {Style} from './style.js';

export const openPullJson = ({number, url, attempt, verdicts, unresolvedCount, checks}: OpenPull) => ({
	number,
	url,
	attempt: attempt.id,
	title: attempt.intent.title,
	reviews: verdicts.map(({author, verdict}) => ({author: author.name, verdict})),
	unresolvedComments: unresolvedCount,
	checks: checks.map(({name, state}) => ({name, state})),
});

function describeReviews({verdicts, unresolvedCount}: OpenPull): string {
	const by = (wanted: Verdict['verdict'], label: string) => {
		const names = verdicts.filter(({verdict}) => verdict === wanted).map(({author}) => author.name);
		return names.length > 0 && `${label} by ${someOf(names)}`;
	};

	const unresolved = unresolvedCount > 0 && count(unresolvedCount, 'unresolved comment');
	const parts = [by('changes-requested', 'changes requested'), by('approved', 'approved'), unresolved];
	return parts.filter(Boolean).join('; ') || 'none yet';
}

function describeChecks({checks}: OpenPull): string {
	const named = (wanted: ForgeCheck['state']) => checks.filter(({state}) => state === wanted).map(({name}) => name);
	const [failed, pending, passed] = [named('failed'), named('pending'), named('passed')];
	return [
		failed.length > 0 && `FAILED: ${someOf(failed)}`,
		pending.length > 0 && `${pending.length} pending`,
		passed.length > 0 && `${passed.length} passed`,
	].filter(Boolean).join('; ') || 'none';
}

const needsFixing = ({verdicts, unresolvedCount, checks}: OpenPull) => unresolvedCount > 0
	|| verdicts.some(({verdict}) => verdict === 'changes-requested')
	|| checks.some(({state}) => state === 'failed');

export function openPullsText(pulls: readonly OpenPull[], style: Style): string {
	const sections = pulls.map(pull => [
		`#${pull.number} ${style('yellow', pull.attempt.shortId)} ${oneLine(pull.attempt.intent.title)}`,
		...formatFields([
			['Address', pull.url],
			['Reviews', describeReviews(pull)],
			['Checks', describeChecks(pull)],
			['Next', needsFixing(pull) ? `git ait review --pr ${pull.number} --fix` : undefined],
		], style),
	].join('\n'));
	return sections.join('\n\n') || 'No attempt here has an open pull request.';
}

export const pullFixJson = ({pull, comments, failedChecks, attempt, problem}: PullFix) => ({
	number: pull.number,
	url: pull.url,
	branch: pull.head.branch,
	comments: comments.length,
	failedChecks: failedChecks.map(({name}) => name),
	pushed: attempt !== undefined && problem === undefined,
	reason: problem ?? null,
	attempt: attempt ? attemptJson(attempt) : null,
});

export function pullFixText({pull, comments, failedChecks, attempt, problem}: PullFix): string {
	if (!attempt) {
		return `Pull request ${pull.number} has no unresolved comment to take, and no failed check.`;
	}

	const given = `${count(comments.length, 'comment')} and ${count(failedChecks.length, 'failed check')}`;
	const result = problem === undefined
		? `Pushed to ${oneLine(pull.head.branch)}: ${oneLine(pull.url)}`
		: `Nothing was pushed, since ${oneLine(problem)}. See: git ait show ${attempt.shortId}`;
	return `${attempt.shortId} was given ${given}.\n${result}`;
}
