import {inside, type Size} from '../layout.js';
import {span, widthOf, type Line} from '../line.js';
import {Pane} from './pane.js';

const text: Line[] = [
	[span('No attempts yet', 'bold')],
	[],
	[span('Run an agent, or any command, in its own worktree:')],
	[],
	[span('  git ait run --intent "What to do" -- COMMAND', 'cyan')],
	[],
	[span('Or press o. It shows up here as soon as it starts.', 'dim')],
];

export function Welcome({size}: {readonly size: Size}) {
	const {columns, rows} = inside(size);
	const margin = (room: number) => Math.max(0, Math.floor(room / 2));
	const indent = span(' '.repeat(margin(columns - Math.max(...text.map(line => widthOf(line))))));
	const blankLines = Array.from({length: margin(rows - text.length)}, () => []);
	const lines = [...blankLines, ...text.map(line => [indent, ...line])];
	return <Pane isFocused size={size} title={[span('Attempts', 'bold')]} lines={lines} top={0} total={0}/>;
}
