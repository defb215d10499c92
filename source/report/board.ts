// Shows many attempts as they go: redrawn in place on a terminal, and one line for each step anywhere else.
import process from 'node:process';
import type {Progress, Report} from '../fleet/progress.js';
import {groupBy} from '../system/lists.js';
import {printable} from '../system/text/printable.js';
import {styleFor, statusColour} from './style.js';
import {fit} from './table.js';
import {age} from './wording.js';

type Row = Progress & {label: string; title: string; since: number};

const csi = '\u001B[';

export class Board {
	readonly #style = styleFor(process.stderr);
	readonly #isLive = process.stderr.isTTY && process.env.TERM !== 'dumb';
	#rows: Row[] = [];
	#height = 0;
	#timer: NodeJS.Timeout | undefined;

	/** Prints a message above the board. */
	readonly note = (message: string) => {
		this.#draw(`${printable(message)}\n`);
	};

	/** Returns where each row reports. */
	open(rows: ReadonlyArray<Pick<Row, 'label' | 'title' | 'attempt'>>): Report[] {
		this.#rows = rows.map(row => ({...row, state: 'queued', since: Date.now()}));
		if (this.#isLive) {
			this.#timer = setInterval(() => {
				this.#draw();
			}, 250).unref();
		}

		return this.#rows.map(row => progress => {
			Object.assign(row, {detail: undefined, since: row.state === 'queued' ? Date.now() : row.since}, progress);
			if (!this.#isLive) {
				process.stderr.write(`${this.#line(row, 200)}\n`);
			}
		});
	}

	/** Takes the board off the screen, for a summary to stand in its place. */
	close(): void {
		clearInterval(this.#timer);
		this.#rows = [];
		this.#draw();
	}

	#line({label, title, state, detail, attempt, since, isOver}: Row, width: number): string {
		const widest = Math.min(Math.max(...this.#rows.map(row => row.label.length)), 14);
		const time = this.#isLive ? `${(isOver ?? state === 'queued') ? '' : age(new Date(since).toISOString())}`.padStart(4) : '';
		const text = fit([title, detail].filter(Boolean).join(' · '), width - widest - time.length - 23);
		return `${fit(label, widest).padEnd(widest)} ${this.#style('yellow', attempt?.shortId.padEnd(8) ?? ' '.repeat(8))} ${this.#style(statusColour(isOver ?? state === 'queued' ? state : 'running'), fit(state, 9).padEnd(9))}${this.#style('dim', time)} ${text}`.trimEnd();
	}

	/** Never as tall as the window, since rows that have scrolled off cannot be drawn over. Busy rows get the room first. */
	#lines(): string[] {
		const {columns, rows} = process.stderr;
		const rank = ({state, isOver}: Row) => isOver ? (state === 'succeeded' || state === 'applied' ? 3 : 1) : (state === 'queued' ? 2 : 0);
		const shown = new Set(this.#rows.toSorted((a, b) => rank(a) - rank(b)).slice(0, Math.max((rows || 24) - 3, 1)));
		const tally = [...groupBy(this.#rows, ({state}) => state)].map(([state, {length}]) => `${length} ${state}`).join(', ');
		return [...this.#rows.filter(row => shown.has(row)).map(row => this.#line(row, columns || 80)), this.#style('dim', fit(`${tally}. Ctrl-C stops all, and keeps their work.`, (columns || 80) - 1))];
	}

	#draw(above = ''): void {
		const lines = this.#isLive && this.#rows.length > 0 ? this.#lines() : [];
		const back = this.#height > 0 ? `\r${csi}${this.#height}A${above === '' ? '' : `${csi}J`}` : '';
		process.stderr.write(`${back}${above}${lines.map(line => `${line}${csi}K\n`).join('')}${this.#height > 0 ? `${csi}J` : ''}`);
		this.#height = lines.length;
	}
}
