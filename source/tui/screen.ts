// Ink lays frames out, and this puts them on the terminal. Ink's own writer erases the scrollback whenever a frame
// fills the window, and draws nothing while CI is set.
import process from 'node:process';
import {Writable} from 'node:stream';
import type {Size} from './layout.js';
import {rowsOfFrame, slotColumns} from './slots.js';

const csi = '\u001B[';

const resetStyle = `${csi}0m`;
const clearRow = `${csi}2K`;
const moveToRow = (index: number) => `${csi}${index + 1};1H`;

type Mode = {on: string; off: string};

const mode = (number: number): Mode => ({on: `${csi}?${number}h`, off: `${csi}?${number}l`});
const alternateScreen = mode(1049);
const cursor = mode(25);
const wrapping = mode(7);

/** Buttons and the wheel, reported in the form that has no limit on columns. */
const mouse: Mode = {on: mode(1000).on + mode(1006).on, off: mode(1006).off + mode(1000).off};
/** A terminal that knows this mode shows all that was written during it at once. */
const synchronisedOutput = mode(2026);

// Wrapping is off in case the terminal thinks a character wider than we do.
const enter = alternateScreen.on + cursor.off + wrapping.off + mouse.on;
const leave = resetStyle + mouse.off + wrapping.on + cursor.on + alternateScreen.off;

const paintRow = (index: number, text: string) => moveToRow(index) + clearRow + text + resetStyle;

export const terminalSize = (): Size => ({columns: process.stdout.columns || 80, rows: process.stdout.rows || 24});

/** Takes each whole frame that Ink writes, and repaints the rows that changed. */
export class Screen extends Writable {
	/** The width that Ink lays out in. */
	readonly columns = slotColumns;

	#frame: string[] = [];
	#painted: string[] = [];
	#isOpen = false;

	constructor() {
		super({decodeStrings: false});
	}

	get rows(): number {
		return terminalSize().rows;
	}

	open(): void {
		if (!this.#isOpen) {
			this.#isOpen = true;
			process.stdout.write(enter);
		}

		this.redraw();
	}

	close(): void {
		if (this.#isOpen) {
			this.#isOpen = false;
			process.stdout.write(leave);
		}
	}

	redraw(): void {
		this.#painted = [];
		this.#paint();
	}

	override _write(frame: string, _encoding: string, done: () => void): void {
		if (frame !== '') {
			this.#frame = rowsOfFrame(frame);
			this.#paint();
		}

		done();
	}

	#paint(): void {
		const rows = Array.from({length: this.rows}, (_, row) => this.#frame[row] ?? '');
		const changes = rows.map((text, row) => text === this.#painted[row] ? '' : paintRow(row, text)).join('');
		if (this.#isOpen && changes !== '') {
			this.#painted = rows;
			process.stdout.write(synchronisedOutput.on + changes + synchronisedOutput.off);
		}
	}
}
