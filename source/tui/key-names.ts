import type {Key} from 'ink';

const namedKeys: Array<{flag: keyof Key; name: string}> = [
	{flag: 'upArrow', name: 'up'},
	{flag: 'downArrow', name: 'down'},
	{flag: 'leftArrow', name: 'left'},
	{flag: 'rightArrow', name: 'right'},
	{flag: 'pageUp', name: 'pageUp'},
	{flag: 'pageDown', name: 'pageDown'},
	{flag: 'home', name: 'home'},
	{flag: 'end', name: 'end'},
	{flag: 'return', name: 'enter'},
	{flag: 'escape', name: 'escape'},
	{flag: 'backspace', name: 'backspace'},
	{flag: 'delete', name: 'backspace'},
];

const namedCharacters = new Map([['\r', 'enter'], ['\n', 'enter'], ['\t', 'tab'], ['\u007F', 'backspace']]);

const firstPrintableCode = 0x20;
/** Ctrl-A arrives as 0x01, and `a` is 0x61. */
const controlToLetter = 0x60;

function nameOf(character: string): string {
	const code = character.codePointAt(0);
	const isControl = code !== undefined && code < firstPrintableCode;
	const plainName = isControl ? `ctrl-${String.fromCodePoint(code + controlToLetter)}` : character;
	return namedCharacters.get(character) ?? plainName;
}

/** A cell of the screen, counted from 0. */
export type Pointer = {column: number; row: number};

const mouseButtons = new Map([['0', 'click'], ['64', 'wheel-up'], ['65', 'wheel-down']]);

/** A mouse event is named with its place, as in `wheel-up 12 3`. */
function mouseNames(input: string): string[] {
	return [...input.matchAll(/\[<(\d+);(\d+);(\d+)M/gu)].flatMap(([, button = '', column, row]) =>
		mouseButtons.has(button) ? [`${mouseButtons.get(button)} ${Number(column) - 1} ${Number(row) - 1}`] : []);
}

export function parseMouse(name: string): {button: string; pointer: Pointer} | undefined {
	const [button = '', column, row] = name.split(' ');
	return row === undefined ? undefined : {button, pointer: {column: Number(column), row: Number(row)}};
}

/** The keys in one of Ink's input events. Keys that are typed quickly arrive as one. */
export function keyNames(input: string, key: Key): string[] {
	if (/^\[<\d+;\d+;\d+m/iu.test(input)) {
		return mouseNames(input);
	}

	const named = namedKeys.find(({flag}) => key[flag]);
	if (named) {
		return [named.name];
	}

	if (key.tab) {
		return [key.shift ? 'shift-tab' : 'tab'];
	}

	// Ink hands over an escape sequence that it does not know without its escape, and the rest is not typing.
	if (key.meta || /^\[[\d;<>?]+[ -/]*[@-~]$/u.test(input)) {
		return [];
	}

	return key.ctrl ? [`ctrl-${input}`] : Array.from(input, character => nameOf(character));
}
