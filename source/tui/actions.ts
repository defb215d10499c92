// What can be done to the selected attempt, and what is asked first. Nothing here does it.
import {plainAgent} from '../agents/registry.js';
import {failureOf} from '../attempts/objections.js';
import {cautions} from '../report/run-summary.js';
import {changeSize} from '../report/wording.js';
import {isDecided, type Attempt} from '../store/attempt.js';
import {
	pickedCheckpoint, selectedAttempt, type State, type Deed,
} from './state.js';

type Rule = {
	/** Why it cannot be done now, if so. */
	refusal: (attempt: Attempt, state: State) => string | false;
	/** Absent for what needs no asking. */
	question?: (attempt: Attempt, state: State) => string;
};

const whileBusy = ({status}: Attempt) => status === 'running' && 'It is still running; x stops it.';
const onceDecided = (attempt: Attempt) => isDecided(attempt) && `It is ${attempt.status}; u takes that back.`;

const rules: Record<Exclude<Deed['kind'], 'sync'>, Rule> = {
	apply: {
		refusal: attempt => whileBusy(attempt) || onceDecided(attempt),
		question: attempt => [`Apply ${attempt.shortId} to your checkout? It has ${changeSize(attempt)}.`, ...cautions(attempt), ...[failureOf(attempt)].flatMap(failure => failure ? `Mind that ${failure}.` : [])].join(' '),
	},
	discard: {refusal: attempt => whileBusy(attempt) || onceDecided(attempt), question: ({shortId}) => `Discard ${shortId}? Say why, for later attempts to learn from.`},
	undo: {refusal: whileBusy, question: ({shortId, status}) => `Undo the ${{applied: 'apply', discarded: 'discard'}[status] ?? 'last rewind'} of ${shortId}?`},
	rewind: {
		refusal: (attempt, state) => whileBusy(attempt) || onceDecided(attempt) || (pickedCheckpoint(state) === undefined && 'Pick a checkpoint first, in tab 5.'),
		question: ({shortId}, state) => `Rewind ${shortId} to checkpoint ${pickedCheckpoint(state)}? What it has now stays as a checkpoint.`,
	},
	resume: {refusal: whileBusy, question: ({shortId, agent}) => agent === plainAgent ? `Run the command of ${shortId} again, in its workspace?` : `Resume ${shortId} with ${agent}?`},
	shell: {refusal: () => false},
	stop: {refusal: ({isLive}) => !isLive && 'It is not running here.', question: ({shortId}) => `Stop ${shortId}? Its work is kept.`},
};

export function canDo(state: State, kind: keyof typeof rules): boolean {
	const attempt = selectedAttempt(state);
	return attempt !== undefined && !rules[kind].refusal(attempt, state);
}

/** The deed is tied to the attempt that is selected now, whatever the list does while the question is open. */
export function ask(state: State, kind: Deed['kind']): State {
	const attempt = selectedAttempt(state);
	if (state.deed) {
		return state;
	}

	if (kind === 'sync') {
		return {...state, dialog: {kind: 'confirm', deed: {kind, id: ''}, question: 'Sync with the remote? That sends this clone\'s records, notes and code, and fetches the others\'.'}};
	}

	const {refusal, question} = rules[kind];
	const notice = attempt ? refusal(attempt, state) : 'No attempt is selected.';
	if (notice || !attempt) {
		return {...state, notice: notice || undefined};
	}

	const deed = {kind, id: attempt.id, checkpoint: pickedCheckpoint(state)};
	return question ? {...state, dialog: {kind: kind === 'discard' ? 'reason' : 'confirm', deed, question: question(attempt, state)}} : {...state, deed};
}
