// Shows many attempts as they go: redrawn in place on a terminal, and one line for each step anywhere else.
import process from 'node:process';
import type {Progress, Report} from '../fleet/progress.js';
import {groupBy} from '../system/lists.js';
import {printable} from '../system/text/printable.js';
import {styleFor, statusColour} from './style.js';
import {fit} from './table.js';
import {age} from './wording.js';

type Row = Progress & {label: string; title: string; since: number};

const clearRestOfLine = '\u001B[K';
const clearRestOfScreen = '\u001B[J';
const moveUp = (lines: number) => `\r\u001B[${lines}A`;

const redrawIntervalMs = 250;
const loggedLineWidth = 200;
const maxLabelWidth = 14;
const idWidth = 8;
const stateWidth = 9;
const timeWidth = 4;
/** The spaces between the cells of a row, and a margin that keeps the row from wrapping. */
const spacingWidth = 6;

/** Rows with a lower rank get room on the screen first. */
const ranks = {
	busy: 0, failed: 1, queued: 2, succeeded: 3,
};

function rankOf({state, isOver}: Row): number {
	if (isOver) {
		return state === 'succeeded' || state === 'applied' ? ranks.succeeded : ranks.failed;
	}

	return state === 'queued' ? ranks.queued : ranks.busy;
}

const isIdle = ({state, isOver}: Row) => isOver ?? state === 'queued';

const timeSpent = (row: Row) => isIdle(row) ? '' : age(new Date(row.since).toISOString());

/** Such as `2 running, 1 queued`. */
function countByState(rows: readonly Row[]): string {
	const groups = groupBy(rows, ({state}) => state);
	return [...groups].map(([state, group]) => `${group.length} ${state}`).join(', ');
}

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
			}, redrawIntervalMs).unref();
		}

		return this.#rows.map(row => progress => {
			// Time spent in the queue does not count.
			const since = row.state === 'queued' ? Date.now() : row.since;
			Object.assign(row, {detail: undefined, since}, progress);
			if (!this.#isLive) {
				process.stderr.write(`${this.#line(row, loggedLineWidth)}\n`);
			}
		});
	}

	/** Takes the board off the screen, for a summary to stand in its place. */
	close(): void {
		clearInterval(this.#timer);
		this.#rows = [];
		this.#draw();
	}

	#line(row: Row, width: number): string {
		const longestLabel = Math.max(...this.#rows.map(({label}) => label.length));
		const labelWidth = Math.min(longestLabel, maxLabelWidth);
		const label = fit(row.label, labelWidth).padEnd(labelWidth);
		const id = this.#style('yellow', row.attempt?.shortId.padEnd(idWidth) ?? ' '.repeat(idWidth));
		const colour = statusColour(isIdle(row) ? row.state : 'running');
		const state = this.#style(colour, fit(row.state, stateWidth).padEnd(stateWidth));
		const time = this.#isLive ? timeSpent(row).padStart(timeWidth) : '';
		const room = width - labelWidth - idWidth - stateWidth - time.length - spacingWidth;
		const text = fit([row.title, row.detail].filter(Boolean).join(' · '), room);
		return `${label} ${id} ${state}${this.#style('dim', time)} ${text}`.trimEnd();
	}

	/** The board is never as tall as the window, since rows that have scrolled off cannot be drawn over. */
	#rowsThatFit(): Row[] {
		const windowHeight = process.stderr.rows || 24;
		const room = Math.max(windowHeight - 3, 1);
		const shown = new Set(this.#rows.toSorted((a, b) => rankOf(a) - rankOf(b)).slice(0, room));
		return this.#rows.filter(row => shown.has(row));
	}

	#lines(): string[] {
		const width = process.stderr.columns || 80;
		const lines = this.#rowsThatFit().map(row => this.#line(row, width));
		const footer = `${countByState(this.#rows)}. Ctrl-C stops all, and keeps their work.`;
		return [...lines, this.#style('dim', fit(footer, width - 1))];
	}

	#draw(message = ''): void {
		const lines = this.#isLive && this.#rows.length > 0 ? this.#lines() : [];
		const board = lines.map(line => `${line}${clearRestOfLine}\n`).join('');
		if (this.#height > 0) {
			// A message does not clear the ends of its own lines, so the old board must go first.
			const clearForMessage = message === '' ? '' : clearRestOfScreen;
			process.stderr.write(moveUp(this.#height) + clearForMessage + message + board + clearRestOfScreen);
		} else {
			process.stderr.write(message + board);
		}

		this.#height = lines.length;
	}
}
