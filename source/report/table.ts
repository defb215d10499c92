import stringWidth from 'string-width';
import {oneLine} from '../system/text/printable.js';
import type {Colour, Style} from './style.js';

/** What a reader sees as single characters. Plain ASCII skips the segmenter, which is slow. */
function charactersOf(line: string): Iterable<string> {
	const isPlainAscii = /^[ -~]*$/u.test(line);
	return isPlainAscii ? line : Array.from(new Intl.Segmenter().segment(line), part => part.segment);
}

/** Cuts one line of text to a number of terminal cells. */
export function fit(text: string, width: number): string {
	// No character is wider than two cells or, in practice, longer than a few dozen code units.
	const line = oneLine(text.slice(0, (width + 1) * 32));
	if (stringWidth(line) <= width) {
		return line;
	}

	let kept = '';
	let used = 0;
	for (const character of charactersOf(line)) {
		used += stringWidth(character);
		if (used >= width) {
			break;
		}

		kept += character;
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

const columnGap = '  ';
const defaultMaxWidth = 40;
const minLastColumnWidth = 12;

type Cell = {text: string; width: number; colour: Colour | undefined};

/** The title of a column, then one cell for each row. */
function cellsOf<Row>(column: Column<Row>, rows: readonly Row[], maxWidth: number): Cell[] {
	const toCell = (fullText: string, colour: Colour | undefined): Cell => {
		const text = fit(fullText, maxWidth);
		return {text, width: stringWidth(text), colour};
	};

	return [toCell(column.title, 'dim'), ...rows.map(row => toCell(column.text(row), column.colour?.(row)))];
}

/** Lays rows out within the width of the screen. The last column gets whatever room the others leave. */
export function table<Row>(rows: readonly Row[], columns: ReadonlyArray<Column<Row>>, screen: Display): string {
	if (rows.length === 0) {
		return '';
	}

	let room = screen.columns;
	const laidOut = columns.map((column, index) => {
		const isLast = index === columns.length - 1;
		const maxWidth = isLast ? Math.max(room, minLastColumnWidth) : column.maxWidth ?? defaultMaxWidth;
		const cells = cellsOf(column, rows, maxWidth);
		// A long table has more cells than a call can take as arguments, but few different widths.
		const widest = Math.max(...new Set(cells.map(cell => cell.width)));
		room -= widest + columnGap.length;
		return cells.map(({text, width, colour}) => {
			const padding = isLast ? '' : ' '.repeat(widest - width);
			const painted = colour ? screen.style(colour, text) : text;
			return column.alignRight ? padding + painted : painted + padding;
		});
	});
	const lineAt = (index: number) => laidOut.map(cells => cells[index]).join(columnGap).trimEnd();
	const titleLine = lineAt(0);
	const rowLines = rows.map((_, index) => lineAt(index + 1));
	return [titleLine, ...rowLines].join('\n');
}
