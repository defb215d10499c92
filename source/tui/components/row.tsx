import {Text} from 'ink';
import {useInsertionEffect, useMemo} from 'react';
import {drawLine, type Line} from '../line.js';
import {fillSlot, newSlot} from '../slots.js';

/** `text` is what `drawLine` or `drawFitted` has made. */
export function DrawnRow({text}: {readonly text: string}) {
	const slot = useMemo(() => newSlot(), []);
	// This kind of effect runs before Ink writes the frame.
	useInsertionEffect(() => fillSlot(slot, text), [slot, text]);
	return <Text>{slot}</Text>;
}

export function Row({line, width}: {readonly line: Line; readonly width: number}) {
	return <DrawnRow text={drawLine(line, width)}/>;
}
