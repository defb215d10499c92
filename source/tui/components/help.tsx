import {helpLines} from '../keys.js';
import type {Size} from '../layout.js';
import {span} from '../line.js';
import {Pane} from './pane.js';

export function Help({size, top}: {readonly size: Size; readonly top: number}) {
	const title = [span('Keys', 'bold')];
	return <Pane isFocused size={size} title={title} lines={helpLines.slice(top)} top={top} total={helpLines.length}/>;
}
