import {Box} from 'ink';
import {inside, type Size} from '../layout.js';
import {
	drawFitted, drawLine, fitLine, span, spread, type Line,
} from '../line.js';
import {DrawnRow} from './row.js';

type Properties = {
	readonly size: Size;
	readonly title: Line;
	/** Only the lines in view. */
	readonly lines: Line[];
	/** Where those lines lie in the whole, for the scroll bar. */
	readonly top: number;
	readonly total: number;
	readonly isFocused: boolean;
	readonly caption?: Line;
	readonly position?: string;
	readonly sideways?: number;
};

/** Returns whether a row of the scroll bar is part of its thumb. None is while everything is in view. */
function scrollThumb(top: number, total: number, rows: number): (row: number) => boolean {
	const length = Math.max(1, Math.round(rows * rows / total));
	const start = Math.round((rows - length) * top / (total - rows));
	return row => total > rows && row >= start && row < start + length;
}

const padded = (line: Line) => line.length > 0 ? [span(' '), ...line, span(' ')] : [];

/** A framed pane. Ink's own borders can hold neither a title nor a scroll bar. */
export function Pane({size, title, lines, top, total, isFocused, caption = [], position, sideways = 0}: Properties) {
	const {columns, rows} = inside(size);
	const border = (text: string) => span(text, isFocused ? 'cyan' : 'dim');
	const edge = (left: Line, right: Line) => drawLine(spread(left, right, size.columns, border('─')), size.columns);
	const isThumb = scrollThumb(top, total, rows);
	const bodyRow = (row: number) => [
		border('│'),
		span(' '),
		...fitLine(lines[row] ?? [], columns, sideways),
		span(' '),
		border(isThumb(row) ? '┃' : '│'),
	];
	const positionLine = position ? [span(position, 'dim')] : [];
	const framed = [
		edge([border('╭─'), ...padded(title)], [border('─╮')]),
		...Array.from({length: rows}, (_, row) => drawFitted(bodyRow(row))),
		edge([border('╰─'), ...padded(caption)], [...padded(positionLine), border('─╯')]),
	];
	return (
		<Box flexDirection='column' flexShrink={0}>
			{framed.map((text, row) => <DrawnRow key={row} text={text}/>)}
		</Box>
	);
}
