// What can be done to the selected attempt, and what is asked first. Nothing here does it.
import {plainAgent} from '../../agents/registry.js';
import {failureOf} from '../../attempts/objections.js';
import {cautions} from '../../report/run-summary.js';
import {changeSize} from '../../report/wording.js';
import {isDecided, type Attempt} from '../../store/attempt.js';
import {
	pickedCheckpoint, selectedAttempt, type Action, type State,
} from '../state.js';

/** Says why an action cannot be taken now, if so. */
type Refusal = (attempt: Attempt, state: State) => string | undefined;

type Question = (attempt: Attempt, state: State) => string;

/** An action without a question needs no asking. */
type Rule = {refusals: Refusal[]; question?: Question};

export type AttemptActionKind = Exclude<Action['kind'], 'sync'>;

const ifRunning: Refusal = ({status}) => status === 'running' ? 'It is still running; x stops it.' : undefined;

const ifDecided: Refusal = attempt => isDecided(attempt) ? `It is ${attempt.status}; u takes that back.` : undefined;

const ifInPlace: Refusal = ({facts}) => facts.inPlace ? 'Its edits are in your checkout already.' : undefined;

/** Turns can be taken back in the checkout whatever has been committed. */
const ifDecidedApart: Refusal = (attempt, state) => attempt.facts.inPlace ? undefined : ifDecided(attempt, state);

const unlessLive: Refusal = ({isLive}) => isLive ? undefined : 'It is not running here.';

const unlessPicked: Refusal = (_, state) =>
	pickedCheckpoint(state) === undefined ? 'Pick a checkpoint first, in tab 5.' : undefined;

function applyQuestion(attempt: Attempt): string {
	const question = `Apply ${attempt.shortId} to your checkout? It has ${changeSize(attempt)}.`;
	const sentences = [question, ...cautions(attempt)];
	const failure = failureOf(attempt);
	if (failure) {
		sentences.push(`Mind that ${failure}.`);
	}

	return sentences.join(' ');
}

const decisionNames = new Map([['applied', 'apply'], ['discarded', 'discard']]);

const lastDecision = ({status, facts}: Attempt) =>
	facts.inPlace && status === 'applied' ? undefined : decisionNames.get(status);

const rules: Record<AttemptActionKind, Rule> = {
	apply: {refusals: [ifInPlace, ifRunning, ifDecided], question: applyQuestion},
	discard: {
		refusals: [ifRunning, ifDecided],
		question: ({shortId}) => `Discard ${shortId}? Say why, for later attempts to learn from.`,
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

	const attempt = selectedAttempt(state);
	if (!attempt) {
		return {...state, notice: 'No attempt is selected.'};
	}

	const refusal = refusalOf(kind, attempt, state);
	if (refusal) {
		return {...state, notice: refusal};
	}

	const action = {kind, id: attempt.id, checkpoint: pickedCheckpoint(state)};
	const question = rules[kind].question?.(attempt, state);
	if (question === undefined) {
		return {...state, action};
	}

	return {...state, dialog: {kind: kind === 'discard' ? 'reason' : 'confirm', action, question}};
}
