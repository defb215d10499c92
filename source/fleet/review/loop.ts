// Reviews an attempt, and may send it back to its author.
import {plainAgent} from '../../agents/registry.js';
import {saveWork} from '../../attempts/capture/save-work.js';
import {requireCode} from '../../attempts/diff-range.js';
import {withFinishedAttempt} from '../../attempts/locks.js';
import type {Project} from '../../attempts/project.js';
import {resumeAttempt} from '../../attempts/run/resume.js';
import {blockQuote} from '../../memory/brief.js';
import type {Attempt} from '../../store/attempt.js';
import {readLastCommand} from '../../store/last-command.js';
import {amendAttempt} from '../../store/records/append.js';
import {readIntentRecords} from '../../store/records/intents.js';
import type {Report} from '../progress.js';
import {judge, type Judging} from './judge.js';
import type {Verdict} from './verdict.js';

export type ReviewOptions = Judging & {shouldFix: boolean; report?: Report};

const maxFixes = 3;

async function reviewOnce(project: Project, id: string, options: ReviewOptions): Promise<{attempt: Attempt; verdict: Verdict}> {
	const {attempt} = await withFinishedAttempt(project, id, async found => saveWork(project, found, 'edits'));
	await requireCode(project, attempt);
	const {base, head = base, intent, prompts, checks} = attempt;
	const intents = await readIntentRecords(project.store);
	const task = [...new Set([intent.title, intents.get(intent.id)?.description, ...prompts].filter(Boolean))].join('\n\n');
	options.report?.({state: 'reviewing', attempt});
	const {agent, ...verdict} = await judge(project, {
		from: base, to: head, task, checks,
	}, options);
	const data = {
		head, agent, verdict: verdict.verdict, findings: verdict.findings,
	};
	// A review that was interrupted has not happened.
	return {verdict, attempt: options.signal?.aborted ? attempt : await amendAttempt(project.store, attempt, {events: [{type: 'reviewed', data}]})};
}

async function sendBack(project: Project, attempt: Attempt, {findings}: Verdict, {signal, timeout, report}: ReviewOptions): Promise<Attempt> {
	const feedback = `## Findings of a review\n\nA reviewer says that the work is not done yet. Mend what is right among these findings:\n\n${blockQuote(findings.map(finding => `- ${finding}`).join('\n') || 'It named nothing in particular.', 20_000)}\n`;
	const result = await resumeAttempt(project, attempt.id, {
		words: [],
		prompt: attempt.agent === plainAgent ? attempt.prompt : feedback,
		checks: readLastCommand(project.repository, attempt.id, attempt.agent)?.checks,
		stdout: undefined,
		feedback,
		signal,
		timeout,
		onStart(attempt) {
			report?.({state: 'fixing', attempt});
		},
	});
	return result.attempt;
}

function reasonToEscalate({status}: Attempt, {isUnreadable}: Verdict, fixes: number): string | undefined {
	if (isUnreadable) {
		return 'its review could not be read';
	}

	return fixes === maxFixes ? `it still needs work after ${maxFixes} rounds of fixes` : (status === 'applied' || status === 'discarded' ? `it needs work, and is ${status}` : undefined);
}

export async function reviewAndFix(project: Project, id: string, options: ReviewOptions): Promise<Attempt> {
	const escalate = async (attempt: Attempt, reason: string) => amendAttempt(project.store, attempt, {events: [{type: 'escalated', data: {reason}}]});
	for (let fixes = 0; ; fixes++) {
		const {attempt, verdict} = await reviewOnce(project, id, options);
		if (verdict.verdict === 'approved' || !options.shouldFix || options.signal?.aborted) {
			return attempt;
		}

		const reason = reasonToEscalate(attempt, verdict, fixes);
		if (reason !== undefined) {
			return escalate(attempt, reason);
		}

		const fixed = await sendBack(project, attempt, verdict, options);
		if (fixed.outcome !== 'succeeded') {
			return options.signal?.aborted ? fixed : escalate(fixed, `its author ${fixed.outcome} while mending it`);
		}
	}
}
