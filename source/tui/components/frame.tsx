import {Box, useInput} from 'ink';
import {useSyncExternalStore, type ComponentType} from 'react';
import {keyNames} from '../key-names.js';
import {smallest, type Size} from '../layout.js';
import {span} from '../line.js';
import {type Model} from '../model.js';
import {Row} from './row.js';

export type Sized = {size: Size};

type Properties<Shown> = {
	readonly model: Pick<Model<Shown, never>, 'state' | 'subscribe'>;
	readonly view: ComponentType<{readonly state: Shown}>;
	readonly onKey: (key: string) => void;
};

/** Draws a view of a model's state whenever that changes, and passes keys on by name. */
export function Frame<Shown extends Sized>({model, view: Body, onKey}: Properties<Shown>) {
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

	return <Box flexDirection='column'><Body state={state}/></Box>;
}
