// What can be done to the selected attempt, and what is asked first. Nothing here does it.
import {plainAgent} from '../../agents/registry.js';
import {failureOf} from '../../attempts/objections.js';
import {openComments} from '../../attempts/review/line-comments.js';
import {cautions} from '../../report/run-summary.js';
import {changeSize} from '../../report/wording.js';
import {isDecided, type Attempt} from '../../store/attempt.js';
import {count} from '../../system/text/wording.js';
import {describePicks, pickedFiles} from '../diff/picks.js';
import {placeAtCursor, placeToEdit} from '../diff/place.js';
import {diffViewOf} from '../diff/view.js';
import {
	pickedCheckpoint, selectedAttempt, type Action, type State,
} from '../state.js';

/** Says why an action cannot be taken now, if so. */
type Refusal = (attempt: Attempt, state: State) => string | undefined;

type Question = (attempt: Attempt, state: State) => string;

/** An action without a question needs no asking. */
type Rule = {
	refusals: Refusal[];
	question?: Question;
	/** The answer is text, typed after this label. */
	label?: string;
	/** What the action takes from the screen. */
	details?: (state: State) => Partial<Action>;
};

export type AttemptActionKind = Exclude<Action['kind'], 'sync' | 'start'>;

const ifRunning: Refusal = ({status}) => status === 'running' ? 'It is still running; x stops it.' : undefined;

const ifDecided: Refusal = attempt => isDecided(attempt) ? `It is ${attempt.status}; u takes that back.` : undefined;

const ifInPlace: Refusal = ({facts}) => facts.inPlace ? 'Its edits are in your checkout already.' : undefined;

/** Turns can be taken back in the checkout whatever has been committed. */
const ifDecidedApart: Refusal = (attempt, state) => attempt.facts.inPlace ? undefined : ifDecided(attempt, state);

const unlessLive: Refusal = ({isLive}) => isLive ? undefined : 'It is not running here.';

const unlessPicked: Refusal = (_, state) =>
	pickedCheckpoint(state) === undefined ? 'Pick a checkpoint first, in tab 5.' : undefined;

/** What is picked of a running attempt can land, since it is what the person saw. */
const ifRunningUnpicked: Refusal = (attempt, state) =>
	state.review.picks.size > 0 ? undefined : ifRunning(attempt, state);

const unlessOnLine: Refusal = (_, state) =>
	placeAtCursor(state) ? undefined : 'Open the diff, and put the cursor on a line.';

const unlessInFile: Refusal = (_, state) =>
	placeToEdit(state) ? undefined : 'Open the diff at a file that the attempt has.';

const unlessCommented: Refusal = attempt => openComments(attempt).length > 0 ? undefined : 'It has no open comments.';
const ifBusy: Refusal = ({status, waiting}) =>
	status === 'running' && waiting !== 'prompt' ? 'Its agent is in the middle of a turn.' : undefined;
const unlessAttachable: Refusal = ({isAttachable}) =>
	isAttachable ? undefined : 'It has no terminal to join. Those that o starts have one, if tmux is installed.';

function pickedDetails(state: State): Partial<Action> {
	const diff = state.review.picks.size > 0 ? diffViewOf(state)?.diff : undefined;
	return diff ? {range: diff.range, picks: pickedFiles(state.review.picks, diff.patch)} : {};
}

function whatWouldLand(attempt: Attempt, state: State): string {
	const {shortId, parts} = attempt;
	const diff = state.review.picks.size > 0 ? diffViewOf(state)?.diff : undefined;
	if (diff) {
		const picked = describePicks(state.review.picks, diff.patch);
		return `Apply ${picked} of ${shortId} to your checkout? The rest stays with it.`;
	}

	return parts.length > 0
		? `Apply the rest of ${shortId} to your checkout?`
		: `Apply ${shortId} to your checkout? It has ${changeSize(attempt)}.`;
}

function commentQuestion(_: Attempt, state: State): string {
	const place = placeAtCursor(state);
	return `Comment on ${place?.path}:${place?.line}. An empty one withdraws those that are open there.`;
}

function applyQuestion(attempt: Attempt, state: State): string {
	const question = whatWouldLand(attempt, state);
	const sentences = [question, ...cautions(attempt)];
	const failure = attempt.isLive ? undefined : failureOf(attempt);
	if (failure) {
		sentences.push(`Mind that ${failure}.`);
	}

	return sentences.join(' ');
}

const decisionNames = new Map([['applied', 'apply'], ['discarded', 'discard']]);

const lastDecision = ({status, facts}: Attempt) =>
	facts.inPlace && status === 'applied' ? undefined : decisionNames.get(status);

const rules: Record<AttemptActionKind, Rule> = {
	apply: {refusals: [ifInPlace, ifRunningUnpicked, ifDecided], question: applyQuestion, details: pickedDetails},
	comment: {
		refusals: [unlessOnLine],
		question: commentQuestion,
		label: 'Comment',
		details: state => ({range: diffViewOf(state)?.diff.range, place: placeAtCursor(state)}),
	},
	send: {
		refusals: [ifInPlace, unlessCommented, ifBusy],
		question: attempt => `Send ${count(openComments(attempt).length, 'comment')} to ${attempt.agent}?`,
	},
	edit: {refusals: [ifInPlace, unlessInFile], details: state => ({place: placeToEdit(state)})},
	attach: {refusals: [unlessLive, unlessAttachable]},
	discard: {
		refusals: [ifRunning, ifDecided],
		question: ({shortId}) => `Discard ${shortId}? Say why, for later attempts to learn from.`,
		label: 'Reason',
	},
	undo: {
		refusals: [ifRunning],
		question: attempt => `Undo the ${lastDecision(attempt) ?? 'last rewind'} of ${attempt.shortId}?`,
	},
	rewind: {
		refusals: [ifRunning, ifDecidedApart, unlessPicked],
		question: ({shortId, facts}, state) => facts.inPlace
			? `Take back the turns after ${pickedCheckpoint(state)} in your checkout? Your own edits stay.`
			: `Rewind ${shortId} to checkpoint ${pickedCheckpoint(state)}? What it has now stays as a checkpoint.`,
	},
	resume: {
		refusals: [ifInPlace, ifRunning],
		question: ({shortId, agent}) => agent === plainAgent
			? `Run the command of ${shortId} again, in its workspace?`
			: `Resume ${shortId} with ${agent}?`,
	},
	shell: {refusals: [ifInPlace]},
	stop: {refusals: [unlessLive], question: ({shortId}) => `Stop ${shortId}? Its work is kept.`},
};

const syncQuestion = 'Sync with the remote? '
	+ 'That sends this clone\'s records, notes and code, and fetches the others\'.';

const startQuestion = 'Start an attempt in the background. '
	+ 'Type what would follow git ait run, as in: claude "Fix the login"';

function refusalOf(kind: AttemptActionKind, attempt: Attempt, state: State): string | undefined {
	return rules[kind].refusals.map(refuse => refuse(attempt, state)).find(reason => reason !== undefined);
}

export function canDo(state: State, kind: AttemptActionKind): boolean {
	const attempt = selectedAttempt(state);
	return attempt !== undefined && refusalOf(kind, attempt, state) === undefined;
}

/** The action is tied to the attempt that is selected now, whatever the list does while the question is open. */
export function ask(state: State, kind: Action['kind']): State {
	if (state.action) {
		return state;
	}

	if (kind === 'sync') {
		return {...state, dialog: {kind: 'confirm', action: {kind, id: ''}, question: syncQuestion}};
	}

	if (kind === 'start') {
		const action = {kind, id: '', text: state.command};
		const dialog = {action, question: startQuestion, label: 'Run'};
		return {...state, dialog: {kind: 'text', ...dialog}};
	}

	const attempt = selectedAttempt(state);
	if (!attempt) {
		return {...state, notice: 'No attempt is selected.'};
	}

	const refusal = refusalOf(kind, attempt, state);
	if (refusal) {
		return {...state, notice: refusal};
	}

	const {label, details} = rules[kind];
	const action = {
		kind, id: attempt.id, checkpoint: pickedCheckpoint(state), isLive: attempt.isLive, ...details?.(state),
	};
	const question = rules[kind].question?.(attempt, state);
	if (question === undefined) {
		return {...state, action};
	}

	const asked = {action, question};
	return {...state, dialog: label === undefined ? {kind: 'confirm', ...asked} : {kind: 'text', ...asked, label}};
}
