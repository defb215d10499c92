import {inside} from '../layout.js';
import {
	widthOf, span, type Line, type Span,
} from '../line.js';
import {
	dialogHeight, dialogLines, type Action, type State, type Dialog,
} from '../state.js';
import {Pane} from './pane.js';

/** The end of a text that is being typed, with a cursor. */
export function typedLine(text: string, width: number): Line {
	const characters = [...text].slice(-width);
	while (characters.length > 0 && widthOf([span(characters.join(''))]) >= width) {
		characters.shift();
	}

	return [span(characters.join('')), span(' ', 'inverse')];
}

const dialogTitles: Partial<Record<Action['kind'], string>> = {comment: 'Comment', start: 'New attempt'};

function titleOf(dialog: Dialog): Span {
	if (dialog.kind !== 'outcome') {
		const {kind} = dialog.action;
		return span(dialogTitles[kind] ?? 'Confirm', 'yellow', 'bold');
	}

	return dialog.isGood ? span('✓ Done', 'green', 'bold') : span('✗ Not done', 'red', 'bold');
}

export function DialogBox({state, dialog}: {readonly state: State; readonly dialog: Dialog}) {
	const size = {columns: state.size.columns, rows: dialogHeight(state)};
	const lines = dialogLines(dialog, state.size).map(text => [span(text)]);
	if (dialog.kind === 'text') {
		const label = `${dialog.label}: `;
		lines.push([span(label, 'dim'), ...typedLine(dialog.action.text ?? '', inside(size).columns - label.length)]);
	}

	return <Pane isFocused size={size} title={[titleOf(dialog)]} lines={lines} top={0} total={0}/>;
}
