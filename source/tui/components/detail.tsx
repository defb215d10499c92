import {fit} from '../../report/table.js';
import {inside, type Size} from '../layout.js';
import {span, type Line} from '../line.js';
import {
	documentOf, selectedAttempt, tabsOf, type State,
} from '../state.js';
import {Pane} from './pane.js';

function titleOf(state: State, {columns}: Size): Line {
	const all = tabsOf(state);
	const isTight = all.join('  ').length + 8 > columns;
	const names = all.map(tab => tab === state.tab ? span(` ${tab} `, 'inverse', 'bold') : span(` ${isTight ? tab.slice(0, 4) : tab} `, 'dim'));
	const attempt = state.focus === 'detail' ? selectedAttempt(state) : undefined;
	return attempt ? [...names, span('  '), span(attempt.shortId, 'yellow'), span(` ${fit(attempt.intent.title, state.size.columns)}`)] : names;
}

export function Detail({state, size}: {readonly state: State; readonly size: Size}) {
	const {scroll, sideways, focus} = state;
	const {lines, files} = documentOf(state);
	const visible = lines.slice(scroll, scroll + inside(size).rows);
	const file = files?.findLast(({line}) => line < scroll + 1)?.title;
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
			position={visible.length < lines.length ? `${scroll + 1}–${scroll + visible.length} of ${lines.length}` : undefined}
		/>
	);
}
