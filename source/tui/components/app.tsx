import {Box} from 'ink';
import {diffViewOf} from '../diff/view.js';
import {body} from '../layout.js';
import {roomOf, layoutOf, type State} from '../state.js';
import {AttemptList} from './attempt-list.js';
import {Detail} from './detail.js';
import {DialogBox} from './dialog.js';
import {FileTree} from './file-tree.js';
import {Footer} from './footer.js';
import {Help} from './help.js';
import {Welcome} from './welcome.js';

function Panes({state}: {readonly state: State}) {
	if (state.help !== undefined) {
		return <Help size={body(state.size)} top={state.help}/>;
	}

	if (state.ids.length === 0 && state.filter === '') {
		return <Welcome size={body(roomOf(state))}/>;
	}

	const {list, tree, detail, isStacked} = layoutOf(state);
	const view = diffViewOf(state);
	return (
		<Box flexDirection={isStacked ? 'column' : 'row'}>
			{list ? <AttemptList state={state} size={list}/> : undefined}
			{tree && view ? <FileTree state={state} view={view} size={tree}/> : undefined}
			<Detail state={state} size={detail}/>
		</Box>
	);
}

export function App({state}: {readonly state: State}) {
	return (
		<>
			<Panes state={state}/>
			{state.dialog ? <DialogBox state={state} dialog={state.dialog}/> : undefined}
			<Footer state={state}/>
		</>
	);
}
