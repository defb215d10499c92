// The keys that the footer names.
import {troubleOf} from '../report/standing.js';
import {hasChanges} from '../store/attempt.js';
import {canDo, type AttemptActionKind} from './actions/ask.js';
import {selectedAttempt, type State} from './state.js';

export type Hint = [key: string, effect: string];

function leavingHint({focus, filter, marks}: State): Hint {
	if (focus === 'detail') {
		return ['esc', 'back'];
	}

	return filter !== '' || marks.length > 0 ? ['esc', 'clear'] : ['q', 'quit'];
}

const offer = (state: State, key: string, kind: AttemptActionKind): Hint[] => canDo(state, kind) ? [[key, kind]] : [];

/** The key works all the same, but is not suggested while something speaks against the attempt. */
function offerApply(state: State): Hint[] {
	const attempt = selectedAttempt(state);
	const isWorthIt = attempt !== undefined && hasChanges(attempt) && troubleOf(attempt) === undefined;
	return isWorthIt || state.review.picks.size > 0 ? offer(state, 'a', 'apply') : [];
}

function decisionHints(state: State): Hint[] {
	const undo = canDo(state, 'apply') ? [] : offer(state, 'u', 'undo');
	return [
		...offer(state, 'w', 'rewind'),
		...offerApply(state),
		...offer(state, 'd', 'discard'),
		...offer(state, 'x', 'stop'),
		...undo,
	];
}

function jumpHints({tab, review: {search}}: State): Hint[] {
	if (search !== '') {
		return [['n/N', 'match']];
	}

	if (tab === 'Checkpoints') {
		return [['n/N', 'checkpoint']];
	}

	return tab === 'Diff' || tab === 'Compare' ? [['n/N', 'hunk'], [']/[', 'file']] : [];
}

function diffHints(state: State): Hint[] {
	const [firstJump, ...otherJumps] = jumpHints(state);
	return [
		...(firstJump ? [firstJump] : []),
		['c', 'comment'],
		...offer(state, 'C', 'send'),
		['p', 'pick'],
		...offerApply(state),
		['t', 'files'],
		['/', 'search'],
		['e', 'edit'],
		['v', state.review.isNewOnly ? 'all' : 'new'],
		...otherJumps,
		...decisionHints(state).filter(([key]) => key !== 'a'),
		['J/K', 'attempt'],
	];
}

function paneHints(state: State): Hint[] {
	if (state.ids.length === 0) {
		return state.filter === '' ? [['o', 'start'], ['S', 'sync']] : [['/', 'filter']];
	}

	if (state.review.isInTree) {
		return [['↑↓', 'file'], ['enter', 'its code'], ['p', 'pick'], ...offerApply(state)];
	}

	if (state.focus === 'detail' && state.tab === 'Diff') {
		return diffHints(state);
	}

	if (state.focus === 'detail') {
		return [...jumpHints(state), ...decisionHints(state), ['tab', 'next tab'], ['J/K', 'attempt']];
	}

	const jumps = state.tab === 'Checkpoints' ? jumpHints(state) : [];
	return [
		['enter', state.tab === 'Overview' ? 'diff' : 'open'],
		...offer(state, 'A', 'attach'),
		...decisionHints(state),
		['tab', 'next tab'],
		...jumps,
		['/', 'filter'],
		['o', 'start'],
		...offer(state, 'C', 'send'),
		...offer(state, 'r', 'resume'),
		...offer(state, 's', 'shell'),
		['m', 'mark'],
		['i', 'group'],
		['S', 'sync'],
	];
}

/** The keys that apply now. The last two are always shown; the others as room allows. */
export function hintsFor(state: State): Hint[] {
	if (state.help !== undefined) {
		return [['↑↓', 'scroll'], ['esc', 'close']];
	}

	if (state.dialog?.kind === 'confirm') {
		return [['y', 'yes'], ['n', 'no']];
	}

	if (state.dialog?.kind === 'text') {
		return [['enter', state.dialog.action.kind], ['esc', 'cancel']];
	}

	return [...paneHints(state), ['?', 'help'], leavingHint(state)];
}
