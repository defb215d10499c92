import {inside} from '../layout.js';
import {
	widthOf, span, type Line, type Span,
} from '../line.js';
import {
	dialogHeight, dialogLines, type State, type Dialog,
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

function titleOf(dialog: Dialog): Span {
	if (dialog.kind !== 'outcome') {
		return span('Confirm', 'yellow', 'bold');
	}

	return dialog.isGood ? span('✓ Done', 'green', 'bold') : span('✗ Not done', 'red', 'bold');
}

const reasonLabel = 'Reason: ';

export function DialogBox({state, dialog}: {readonly state: State; readonly dialog: Dialog}) {
	const size = {columns: state.size.columns, rows: dialogHeight(state)};
	const lines = dialogLines(dialog, state.size).map(text => [span(text)]);
	if (dialog.kind === 'reason') {
		const typed = typedLine(dialog.action.reason ?? '', inside(size).columns - reasonLabel.length);
		lines.push([span(reasonLabel, 'dim'), ...typed]);
	}

	return <Pane isFocused size={size} title={[titleOf(dialog)]} lines={lines} top={0} total={0}/>;
}
