import {inside} from '../layout.js';
import {widthOf, span, type Line} from '../line.js';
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

export function DialogBox({state, dialog}: {readonly state: State; readonly dialog: Dialog}) {
	const size = {columns: state.size.columns, rows: dialogHeight(state)};
	const title = dialog.kind === 'outcome' ? span(dialog.isGood ? '✓ Done' : '✗ Not done', dialog.isGood ? 'green' : 'red', 'bold') : span('Confirm', 'yellow', 'bold');
	const reason = dialog.kind === 'reason' ? [[span('Reason: ', 'dim'), ...typedLine(dialog.deed.reason ?? '', inside(size).columns - 8)]] : [];
	return <Pane isFocused size={size} title={[title]} lines={[...dialogLines(state).map(text => [span(text)]), ...reason]} top={0} total={0}/>;
}
