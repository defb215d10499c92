// Turns what a program wrote to its terminal into the text that a person saw there.
/* eslint-disable no-control-regex */
import type {Buffer} from 'node:buffer';
import type {Terminal} from '@xterm/headless';
import {plainOutput} from '../text/printable.js';

type Size = {cols: number; rows: number};

/** Stands in recorded output where its terminal got this size, and with no size where the program ended. */
export const sizeMark = (size?: Size) => `\u001B[8;${size?.rows ?? 0};${size?.cols ?? 0}t`;

export const isSizeMark = (chunk: Buffer) => /^\u001B\[8;\d+;\d+t$/u.test(chunk.toString('latin1', 0, 20));

const sizeMarks = /\u001B\[8;(\d{1,3});(\d{1,3})t/u;

/** The cursor goes up or to a given row. Without that, output is lines, and needs no emulator. */
const drawing = /\u001B\[[\d;]*[AFHdf]/u;

const sizeOfPipe = {cols: 200, rows: 50};
const maxScrollback = 20_000;
const alternateScreenModes = new Set<unknown>([47, 1047, 1049]);

/** Output on one terminal, whose size may change between the pieces. */
type Stretch = Array<{size: Size | undefined; text: string}>;

function splitIntoStretches(output: string): Stretch[] {
	const [first = '', ...rest] = output.split(sizeMarks);
	const stretches: Stretch[] = [[{size: undefined, text: first}]];
	for (let index = 0; index < rest.length; index += 3) {
		const [rows, cols, text = ''] = rest.slice(index, index + 3);
		const size = Number(rows) > 0 && Number(cols) > 1 ? {rows: Number(rows), cols: Number(cols)} : undefined;
		const last = stretches.at(-1);
		if (size && last?.[0]?.size) {
			last.push({size, text});
		} else {
			stretches.push([{size, text}]);
		}
	}

	return stretches;
}

/** A line that the terminal wrapped is whole again, so that redaction sees all of a secret in it. */
function textOf(buffer: Terminal['buffer']['active']): string {
	const rows = Array.from({length: buffer.length}, (_, index) => buffer.getLine(index));
	const texts = rows.map((row, index) => {
		const goesOn = rows[index + 1]?.isWrapped;
		return goesOn ? row?.translateToString(true) : `${row?.translateToString(true).trimEnd()}\n`;
	});
	const text = texts.join('').trimEnd();
	return text === '' ? '' : `${text}\n`;
}

/** A full-screen program's last screen would go when it leaves, so it is kept just before. */
function keepLastScreen(terminal: Terminal): () => string {
	let lastScreen = '';
	function keep(): boolean {
		const {active} = terminal.buffer;
		lastScreen = (active.type === 'alternate' ? textOf(active) : '') || lastScreen;
		return false;
	}

	const {parser} = terminal;
	const leavesScreen = (modes: unknown[]) => modes.some(mode => alternateScreenModes.has(mode));
	parser.registerCsiHandler({prefix: '?', final: 'l'}, modes => leavesScreen(modes) && keep());
	parser.registerCsiHandler({final: 'J'}, ([what]) => what === 2 && keep());
	return () => {
		keep();
		return lastScreen;
	};
}

/** Nothing if there was more than the emulator keeps. */
async function emulate(stretch: Stretch): Promise<string | undefined> {
	// The package is CommonJS, and loaders differ in where they put its exports.
	const loaded = await import('@xterm/headless');
	const xterm = loaded.default ?? loaded;
	const firstSize = stretch[0]?.size;
	const terminal = new xterm.Terminal({
		...firstSize ?? sizeOfPipe,
		convertEol: firstSize === undefined,
		scrollback: maxScrollback,
		allowProposedApi: true,
		logLevel: 'off',
	});
	const lastScreen = keepLastScreen(terminal);
	for (const {size = sizeOfPipe, text} of stretch) {
		terminal.resize(size.cols, size.rows);
		await new Promise<void>(resolve => {
			terminal.write(text, resolve);
		});
	}

	const {normal} = terminal.buffer;
	const text = normal.length < maxScrollback ? lastScreen() + textOf(normal) : undefined;
	terminal.dispose();
	return text;
}

export async function screenText(output: string): Promise<string> {
	const texts: string[] = [];
	for (const stretch of splitIntoStretches(output)) {
		const raw = stretch.map(({text}) => text).join('');
		// The emulator is a file of its own, which an upgrade may have taken away during the run.
		const drawn = drawing.test(raw) ? await emulate(stretch).catch(() => undefined) : undefined;
		texts.push(drawn ?? plainOutput(raw));
	}

	return texts.join('');
}
