import {Text} from 'ink';
import {drawLine, type Line} from '../line.js';

export function Row({line, width}: {readonly line: Line; readonly width: number}) {
	return <Text wrap='truncate'>{drawLine(line, width)}</Text>;
}
