// Reviews an attempt, and may send it back to its author.
import {plainAgent} from '../../agents/registry.js';
import {saveWork} from '../../attempts/capture/save-work.js';
import {requireCode} from '../../attempts/diff-range.js';
import {withFinishedAttempt} from '../../attempts/locks.js';
import type {Project} from '../../attempts/project.js';
import {resumeAttempt} from '../../attempts/run/resume.js';
import {blockQuote} from '../../memory/brief.js';
import {mask} from '../../redaction/mask.js';
import type {Attempt} from '../../store/attempt.js';
import {readLastCommand} from '../../store/last-command.js';
import {amendAttempt} from '../../store/records/append.js';
import {readIntentRecords} from '../../store/records/intents.js';
import type {Report} from '../progress.js';
import {judge, type Judging} from './judge.js';
import {listFindings, type Verdict} from './verdict.js';

export type ReviewOptions = Judging & {shouldFix: boolean; report?: Report};

type Reviewed = {attempt: Attempt; verdict: Verdict};

const maxFixes = 3;
const maxFindingsLength = 20_000;

/** All that the attempt was asked to do: its intent and each of its prompts. */
async function describeTask({store}: Project, {intent, prompts}: Attempt): Promise<string> {
	const intents = await readIntentRecords(store);
	const texts = [intent.title, intents.get(intent.id)?.description, ...prompts].filter(Boolean);
	return [...new Set(texts)].join('\n\n');
}

async function reviewOnce(project: Project, id: string, options: ReviewOptions): Promise<Reviewed> {
	const {attempt} = await withFinishedAttempt(project, id, async found => saveWork(project, found, 'edits'));
	await requireCode(project, attempt);
	const {base, head = base, checks} = attempt;
	const change = {
		from: base, to: head, task: await describeTask(project, attempt), checks,
	};
	options.report?.({state: 'reviewing', attempt});
	const {agent, ...verdict} = await judge(project, change, options);

	// A review that was interrupted is not recorded.
	if (options.signal?.aborted) {
		return {verdict, attempt};
	}

	const data = {
		head, agent, verdict: verdict.verdict, findings: verdict.findings,
	};
	return {verdict, attempt: await amendAttempt(project.store, attempt, {events: [{type: 'reviewed', data}]})};
}

function feedbackFrom({findings}: Verdict): string {
	const request = 'A reviewer says that the work is not done yet. Mend what is right among these findings:';
	const list = listFindings(findings) || 'It named nothing in particular.';
	return `## Findings of a review\n\n${request}\n\n${blockQuote(list, maxFindingsLength)}\n`;
}

/** The record's prompt serves only if nothing in it was masked. */
const promptToRepeat = ({prompt}: Attempt, given: string | undefined) =>
	given ?? (prompt?.includes(mask) ? undefined : prompt);

async function sendBack(project: Project, {attempt, verdict}: Reviewed, options: ReviewOptions): Promise<Attempt> {
	const feedback = feedbackFrom(verdict);
	const last = readLastCommand(project.repository, attempt.id, attempt.agent);
	const result = await resumeAttempt(project, attempt.id, {
		words: [],
		prompt: attempt.agent === plainAgent ? promptToRepeat(attempt, last?.prompt) : feedback,
		checks: last?.checks,
		stdout: undefined,
		feedback,
		signal: options.signal,
		timeout: options.timeout,
		onStart(resumed) {
			options.report?.({state: 'fixing', attempt: resumed});
		},
	});
	return result.attempt;
}

function reasonToEscalate({attempt: {status}, verdict}: Reviewed, fixes: number): string | undefined {
	if (verdict.isUnreadable) {
		return 'its review could not be read';
	}

	if (fixes === maxFixes) {
		return `it still needs work after ${maxFixes} rounds of fixes`;
	}

	return status === 'applied' || status === 'discarded' ? `it needs work, and is ${status}` : undefined;
}

/** Records that the attempt is left for a person. */
async function escalate({store}: Project, attempt: Attempt, reason: string): Promise<Attempt> {
	return amendAttempt(store, attempt, {events: [{type: 'escalated', data: {reason}}]});
}

export async function reviewAndFix(project: Project, id: string, options: ReviewOptions): Promise<Attempt> {
	const {shouldFix, signal} = options;
	for (let fixes = 0; ; fixes++) {
		const reviewed = await reviewOnce(project, id, options);
		const {attempt, verdict: {verdict}} = reviewed;
		if (verdict === 'approved' || !shouldFix || signal?.aborted) {
			return attempt;
		}

		const reason = reasonToEscalate(reviewed, fixes);
		if (reason !== undefined) {
			return escalate(project, attempt, reason);
		}

		const fixed = await sendBack(project, reviewed, options);
		if (fixed.outcome !== 'succeeded') {
			return signal?.aborted ? fixed : escalate(project, fixed, `its author ${fixed.outcome} while mending it`);
		}
	}
}
