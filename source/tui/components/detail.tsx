import {fit} from '../../report/table.js';
import {inside, type Size} from '../layout.js';
import {span, type Line} from '../line.js';
import {
	documentOf, selectedAttempt, tabs, type State,
} from '../state.js';
import {Pane} from './pane.js';

function titleOf(state: State): Line {
	const names = tabs.flatMap(tab => [span(' '), tab === state.tab ? span(` ${tab} `, 'inverse', 'bold') : span(` ${tab} `, 'dim')]).slice(1);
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
			title={titleOf(state)}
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
