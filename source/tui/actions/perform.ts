// Carries out an action through the same functions as the commands.
import path from 'node:path';
import process from 'node:process';
import {discardAttempt} from '../../attempts/cleanup/discard.js';
import {landAttempt} from '../../attempts/landing/land.js';
import {undoLast} from '../../attempts/landing/undo.js';
import {failureOf} from '../../attempts/objections.js';
import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {rewindAttempt} from '../../attempts/recovery/rewind.js';
import {commentOnLine, openComments} from '../../attempts/review/line-comments.js';
import {pickFiles} from '../../attempts/review/pick.js';
import {openWorkspace} from '../../attempts/run/open.js';
import {resumeAttempt} from '../../attempts/run/resume.js';
import {sendComments} from '../../fleet/background/send-comments.js';
import {attachTo} from '../../fleet/background/tmux.js';
import {stopAttempt} from '../../fleet/background/waiting.js';
import {landingLines, undoLines} from '../../report/landing.js';
import {outcomeLines} from '../../report/run-summary.js';
import {syncText, syncWarnings} from '../../report/sharing.js';
import type {Style} from '../../report/style.js';
import {changeSize} from '../../report/wording.js';
import {syncHistory} from '../../sharing/sync.js';
import {reloadAttempt} from '../../store/lookup.js';
import {messageOf, Failure} from '../../system/failure.js';
import {editorCommand} from '../../system/process/editor.js';
import {count} from '../../system/text/wording.js';
import type {Action, ActionOutcome} from '../state.js';
import {startAttempt} from './start.js';

const plain: Style = (_colour, text) => text;
const good = (...lines: string[]): ActionOutcome => ({lines, isGood: true});

const quiet = (line: string): ActionOutcome => ({...good(line), isQuiet: true});

async function resume(project: Project, id: string, {sendsComments = false} = {}): Promise<ActionOutcome> {
	const {attempt} = await resumeAttempt(project, id, {words: [], stdout: process.stdout, sendsComments});
	return {lines: outcomeLines(attempt, plain), isGood: failureOf(attempt) === undefined};
}

const performers: Record<Action['kind'], (project: Project, action: Action) => Promise<ActionOutcome>> = {
	async apply(project, {id, range, picks}) {
		const pick = range && picks && await pickFiles(project.repository, range, picks);
		const outcome = await landAttempt(project, id, {pick, now: pick !== undefined, mergesEdits: true});
		const lines = landingLines(outcome, `git ait apply ${outcome.attempt.shortId}`);
		return {lines, isGood: outcome.kind !== 'held'};
	},
	async discard(project, {id, text = ''}) {
		const {shortId} = await discardAttempt(project, id, text.trim() || undefined);
		return good(`Discarded ${shortId}.`);
	},
	async undo(project, {id}) {
		const outcome = await undoLast(project, id);
		return {lines: undoLines(outcome), isGood: outcome.kind !== 'held'};
	},
	async rewind(project, {id, checkpoint}) {
		if (checkpoint === undefined) {
			throw new Error('A rewind needs a checkpoint.');
		}

		const attempt = await rewindAttempt(project, id, checkpoint);
		return good(`Rewound ${attempt.shortId} to checkpoint ${checkpoint}: ${changeSize(attempt)}`);
	},
	resume: async (project, {id}) => resume(project, id),
	async comment(project, {id, range, place, text = ''}) {
		if (!range || !place) {
			throw new Error('A comment needs a line.');
		}

		const attempt = await commentOnLine(project, await reloadAttempt(project.store, id), {range, place, text});
		return quiet(`${count(openComments(attempt).length, 'open comment')}. C sends them to the agent.`);
	},
	async send(project, {id, isLive}) {
		if (!isLive) {
			return resume(project, id, {sendsComments: true});
		}

		await sendComments(project, await reloadAttempt(project.store, id));
		return quiet('Sent.');
	},
	async edit(project, {id, place}) {
		const editor = project.repository.config.get('core.editor');
		const {attempt, hasChanged, exitCode} = await openWorkspace(project, await reloadAttempt(project.store, id), {
			command: root => editorCommand(editor, path.join(root, place?.path ?? ''), place?.line),
			stdout: process.stdout,
		});
		if (exitCode !== 0) {
			throw new Failure(`Your editor exited with ${exitCode}. $VISUAL or $EDITOR says which one to use.`);
		}

		return quiet(hasChanged ? `Saved. ${attempt.shortId} now has ${changeSize(attempt)}` : 'Back from the editor.');
	},
	start: async (_project, {text = ''}) => startAttempt(text),
	async attach({repository, store}, {id}) {
		await attachTo(repository, await reloadAttempt(store, id));
		const attempt = await reloadAttempt(store, id);
		return attempt.isLive ? quiet(`${attempt.shortId} goes on running.`) : good(...outcomeLines(attempt, plain));
	},
	async shell(project, {id}) {
		const {attempt, hasChanged} = await openWorkspace(project, await reloadAttempt(project.store, id), {
			command: () => [],
			stdout: process.stdout,
			onEnter({shortId}) {
				project.notify(`A shell in the workspace of ${shortId}. Type exit to go back to the browser.`);
			},
		});
		return good(hasChanged ? `Saved. ${attempt.shortId} now has ${changeSize(attempt)}` : 'Back from the shell.');
	},
	async stop(project, {id}) {
		const stopped = await stopAttempt(project, await reloadAttempt(project.store, id));
		return good(...outcomeLines(stopped, plain));
	},
	async sync({repository}) {
		const outcome = await syncHistory(repository);
		const lines = [...syncText(outcome, 'sync', false).split('\n'), ...syncWarnings(outcome)];
		return {lines, isGood: outcome.rejected.length === 0};
	},
};

/** What the action says along the way becomes part of its outcome. If it has the terminal, that is printed at once. */
export async function perform(opened: Project, action: Action, hasTerminal: boolean): Promise<ActionOutcome> {
	const notices: string[] = [];
	const notify = hasTerminal ? opened.notify : (text: string) => notices.push(text);
	try {
		// The branch, the settings and git's config may all have changed since the browser was opened.
		const outcome = await performers[action.kind](await openProject(notify), action);
		return {...outcome, lines: [...outcome.lines, ...notices].filter(Boolean)};
	} catch (error) {
		const hints = error instanceof Failure && error.hint ? [error.hint] : [];
		return {lines: [messageOf(error), ...hints], isGood: false};
	}
}
