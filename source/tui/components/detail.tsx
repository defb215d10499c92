import {useEffect} from 'react';
import {fit} from '../../report/table.js';
import {count} from '../../system/text/wording.js';
import {drawRow} from '../diff/draw.js';
import {describePicks} from '../diff/picks.js';
import {matchingRows} from '../diff/search.js';
import {diffViewOf, rowsThatFit, type DiffView} from '../diff/view.js';
import {inside, type Size} from '../layout.js';
import {span, type Line} from '../line.js';
import {
	documentOf, selectedAttempt, tabsOf, type State,
} from '../state.js';
import {Pane} from './pane.js';

/** The corners, border and padding around a pane's title, and the padding of the first and last tab. */
const titleMargin = 8;
const shortTabLength = 4;

function tabBar(state: State, {columns}: Size): Line {
	const all = tabsOf(state);
	const isTight = all.join('  ').length + titleMargin > columns;
	return all.map(tab => {
		if (tab === state.tab) {
			return span(` ${tab} `, 'inverse', 'bold');
		}

		return span(` ${isTight ? tab.slice(0, shortTabLength) : tab} `, 'dim');
	});
}

/** While the list is hidden, the title also names the attempt. */
function titleOf(state: State, size: Size): Line {
	const attempt = state.focus === 'detail' ? selectedAttempt(state) : undefined;
	if (!attempt) {
		return tabBar(state, size);
	}

	const intent = fit(attempt.intent.title, state.size.columns);
	return [...tabBar(state, size), span('  '), span(attempt.shortId, 'yellow'), span(` ${intent}`)];
}

/** `shown` of the `total` rows are in `lines`. */
type Body = {lines: Line[]; shown: number; total: number; caption: Line; sideways: number};

function documentBody(state: State, size: Size): Body {
	const {scroll, sideways} = state;
	const document = documentOf(state);
	const lines = document.lines.slice(scroll, scroll + inside(size).rows);
	return {
		lines, shown: lines.length, total: document.lines.length, caption: [], sideways,
	};
}

function diffCaption({cursor, review: {search, picks}}: State, {all, diff: {patch}}: DiffView): Line {
	const found = matchingRows(all, search);
	const place = found.includes(cursor) ? `${found.indexOf(cursor) + 1} of ` : '';
	return [
		span(search === '' ? '' : `/${search}: ${place}${count(found.length, 'line')}  `, 'yellow'),
		span(picks.size > 0 ? `Picked: ${describePicks(picks, patch)}  ` : '', 'magenta'),
		span(all.rows[cursor]?.file?.path ?? ''),
	].filter(({text}) => text !== '');
}

function diffBody(state: State, view: DiffView): Body {
	const {scroll, cursor, focus} = state;
	const {all: {rows}, look, height} = view;
	const shown = rowsThatFit(view, scroll, 1);
	const lines = rows.slice(scroll, scroll + shown + 1)
		.flatMap((row, index) => drawRow(row, look, focus === 'detail' && scroll + index === cursor));
	return {
		lines: lines.slice(0, height), shown, total: rows.length, caption: diffCaption(state, view), sideways: 0,
	};
}

/** A pause this long between keys is used to colour the next page, so that paging need not wait for that. */
const idleMs = 20;

function useNextPageDrawn(view: DiffView | undefined, top: number): void {
	useEffect(() => {
		const timer = view && setTimeout(() => {
			for (const row of view.all.rows.slice(top, top + view.height + 1)) {
				drawRow(row, view.look);
			}
		}, idleMs);
		return () => {
			clearTimeout(timer);
		};
	}, [view, top]);
}

export function Detail({state, size}: {readonly state: State; readonly size: Size}) {
	const {scroll, focus, review} = state;
	const view = diffViewOf(state);
	const {lines, shown, total, caption, sideways} = view ? diffBody(state, view) : documentBody(state, size);
	useNextPageDrawn(view, scroll + shown);
	return (
		<Pane
			size={size}
			title={titleOf(state, size)}
			lines={lines}
			top={scroll}
			total={shown < total ? total - shown + inside(size).rows : 0}
			sideways={sideways}
			isFocused={focus === 'detail' && !review.isInTree}
			caption={caption}
			position={shown < total ? `${scroll + 1}–${scroll + shown} of ${total}` : undefined}
		/>
	);
}
