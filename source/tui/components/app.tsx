import {Box, useInput} from 'ink';
import {useSyncExternalStore} from 'react';
import {keyNames} from '../key-names.js';
import {body, smallest} from '../layout.js';
import {span} from '../line.js';
import type {Model} from '../model.js';
import {layoutOf, type State} from '../state.js';
import {AttemptList} from './attempt-list.js';
import {Detail} from './detail.js';
import {Footer} from './footer.js';
import {Help} from './help.js';
import {Row} from './row.js';
import {Welcome} from './welcome.js';

function Panes({state}: {readonly state: State}) {
	if (state.help !== undefined) {
		return <Help size={body(state.size)} top={state.help}/>;
	}

	if (state.ids.length === 0) {
		return <Welcome size={body(state.size)}/>;
	}

	const {list, detail, isStacked} = layoutOf(state);
	return (
		<Box flexDirection={isStacked ? 'column' : 'row'}>
			{list ? <AttemptList state={state} size={list}/> : undefined}
			<Detail state={state} size={detail}/>
		</Box>
	);
}

export function App({model, onKey}: {readonly model: Model; readonly onKey: (key: string) => void}) {
	const state = useSyncExternalStore(model.subscribe, () => model.state);
	useInput((input, key) => {
		for (const name of keyNames(input, key)) {
			onKey(name);
		}
	});

	const {columns, rows} = state.size;
	if (columns < smallest.columns || rows < smallest.rows) {
		return <Row line={[span('Window too small')]} width={columns}/>;
	}

	return (
		<Box flexDirection='column' width={columns}>
			<Panes state={state}/>
			<Footer state={state}/>
		</Box>
	);
}
