// Ink lays frames out, and this puts them on the terminal. Ink's own writer erases the scrollback whenever a frame
// fills the window, and draws nothing while CI is set.
import process from 'node:process';
import {Writable} from 'node:stream';
import type {Size} from './layout.js';

const csi = '\u001B[';

// The alternate screen, no cursor, and no wrapping, in case the terminal thinks a character wider than we do.
const enter = `${csi}?1049h${csi}?25l${csi}?7l`;
const leave = `${csi}0m${csi}?7h${csi}?25h${csi}?1049l`;

export const terminalSize = (): Size => ({columns: process.stdout.columns || 80, rows: process.stdout.rows || 24});

/** Takes each whole frame that Ink writes, and repaints the rows that changed. */
export class Screen extends Writable {
	#frame: string[] = [];
	#painted: string[] = [];
	#isOpen = false;

	constructor() {
		super({decodeStrings: false});
	}

	get columns(): number {
		return terminalSize().columns;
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
			this.#frame = frame.split('\n');
			this.#paint();
		}

		done();
	}

	#paint(): void {
		const rows = Array.from({length: this.rows}, (_, row) => this.#frame[row] ?? '');
		const changes = rows.map((text, row) => text === this.#painted[row] ? '' : `${csi}${row + 1};1H${csi}2K${text}${csi}0m`).join('');
		if (this.#isOpen && changes !== '') {
			this.#painted = rows;
			// A terminal that knows synchronised output shows the change at once.
			process.stdout.write(`${csi}?2026h${changes}${csi}?2026l`);
		}
	}
}
