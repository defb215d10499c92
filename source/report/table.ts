import stringWidth from 'string-width';
import {oneLine} from '../system/text/printable.js';
import type {Colour, Style} from './style.js';

/** Cuts one line of text to a number of terminal cells. */
export function fit(text: string, width: number): string {
	// No character is wider than two cells or, in practice, longer than a few dozen code units.
	const line = oneLine(text.slice(0, (width + 1) * 32));
	if (stringWidth(line) <= width) {
		return line;
	}

	let kept = '';
	let used = 0;
	for (const segment of /^[ -~]*$/u.test(line) ? line : Array.from(new Intl.Segmenter().segment(line), part => part.segment)) {
		used += stringWidth(segment);
		if (used >= width) {
			break;
		}

		kept += segment;
	}

	return width > 0 ? `${kept}…` : '';
}

export type Column<Row> = {
	title: string;
	text: (row: Row) => string;
	colour?: (row: Row) => Colour | undefined;
	maxWidth?: number;
	alignRight?: boolean;
};

export type Display = {columns: number; style: Style};

/** Lays rows out within `width`. The last column gets whatever room the others leave. */
export function table<Row>(rows: readonly Row[], columns: ReadonlyArray<Column<Row>>, {columns: width, style}: Display): string {
	if (rows.length === 0) {
		return '';
	}

	let room = width;
	const laidOut = columns.map((column, index) => {
		const isLast = index === columns.length - 1;
		const cells = [column.title, ...rows.map(row => column.text(row))].map(text => fit(text, isLast ? Math.max(room, 12) : column.maxWidth ?? 40));
		const widths = cells.map(cell => stringWidth(cell));
		const widest = Math.max(...new Set(widths));
		room -= widest + 2;
		return cells.map((cell, line) => {
			const colour = line === 0 ? 'dim' : column.colour?.(rows[line - 1]!);
			const padding = isLast ? '' : ' '.repeat(widest - widths[line]!);
			const text = colour ? style(colour, cell) : cell;
			return column.alignRight ? padding + text : text + padding;
		});
	});
	return laidOut[0]!.map((_, line) => laidOut.map(cells => cells[line]).join('  ').trimEnd()).join('\n');
}
