import {fit} from '../../report/table.js';
import {inside, type Size} from '../layout.js';
import {span, type Line} from '../line.js';
import {
	documentOf, selectedAttempt, tabsOf, type State,
} from '../state.js';
import {Pane} from './pane.js';

/** The corners, border and padding around a pane's title, and the padding of the first and last tab. */
const titleMargin = 8;
const shortTabLength = 4;

function tabBar(state: State, {columns}: Size): Line {
	const all = tabsOf(state);
	const isTight = all.join('  ').length + titleMargin > columns;
	return all.map(tab => {
		if (tab === state.tab) {
			return span(` ${tab} `, 'inverse', 'bold');
		}

		return span(` ${isTight ? tab.slice(0, shortTabLength) : tab} `, 'dim');
	});
}

/** While the list is hidden, the title also names the attempt. */
function titleOf(state: State, size: Size): Line {
	const attempt = state.focus === 'detail' ? selectedAttempt(state) : undefined;
	if (!attempt) {
		return tabBar(state, size);
	}

	const intent = fit(attempt.intent.title, state.size.columns);
	return [...tabBar(state, size), span('  '), span(attempt.shortId, 'yellow'), span(` ${intent}`)];
}

export function Detail({state, size}: {readonly state: State; readonly size: Size}) {
	const {scroll, sideways, focus} = state;
	const {lines, files} = documentOf(state);
	const visible = lines.slice(scroll, scroll + inside(size).rows);
	const file = files?.findLast(({line}) => line <= scroll)?.title;
	const position = `${scroll + 1}–${scroll + visible.length} of ${lines.length}`;
	return (
		<Pane
			size={size}
			title={titleOf(state, size)}
			lines={visible}
			top={scroll}
			total={lines.length}
			sideways={sideways}
			isFocused={focus === 'detail'}
			caption={file ? [span(file)] : []}
			position={visible.length < lines.length ? position : undefined}
		/>
	);
}
