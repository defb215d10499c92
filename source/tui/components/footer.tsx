import {hintsFor, type Hint} from '../keys.js';
import {span, spread, widthOf} from '../line.js';
import type {State} from '../state.js';
import {oneLine} from '../../system/text.js';
import {Row} from './row.js';

const spell = (hints: readonly Hint[]) => hints.flatMap(([key, effect]) => [span(` ${key}`, 'cyan'), span(` ${effect} `)]);

export function Footer({state}: {readonly state: State}) {
	const {columns} = state.size;
	const engine = [span(` ${state.engine} `, 'dim')];
	const hints = hintsFor(state);
	while (hints.length > 2 && widthOf([...spell(hints), ...engine]) > columns) {
		hints.splice(-3, 1);
	}

	const left = state.notice ? [span(` ${oneLine(state.notice)}`, 'yellow')] : spell(hints);
	return <Row line={spread(left, engine, columns)} width={columns}/>;
}
