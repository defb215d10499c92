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

/** The keys in one of Ink's input events. Keys that are typed quickly arrive as one. */
export function keyNames(input: string, key: Key): string[] {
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
