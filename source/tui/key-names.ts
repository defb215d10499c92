import type {Key} from 'ink';

const named: Array<[keyof Key, string]> = [
	['upArrow', 'up'], ['downArrow', 'down'], ['leftArrow', 'left'], ['rightArrow', 'right'], ['pageUp', 'pageUp'], ['pageDown', 'pageDown'], ['home', 'home'], ['end', 'end'], ['return', 'enter'], ['escape', 'escape'], ['backspace', 'backspace'], ['delete', 'backspace'],
];

function nameOf(character: string): string {
	const code = character.codePointAt(0)!;
	return {
		'\r': 'enter', '\n': 'enter', '\t': 'tab', '\u007F': 'backspace',
	}[character] ?? (code < 0x20 ? `ctrl-${String.fromCodePoint(code + 0x60)}` : character);
}

/** The keys in one of Ink's input events. Keys that are typed quickly arrive as one. */
export function keyNames(input: string, key: Key): string[] {
	const name = named.find(([flag]) => key[flag])?.[1];
	if (name) {
		return [name];
	}

	if (key.tab) {
		return [key.shift ? 'shift-tab' : 'tab'];
	}

	// Ink hands over a sequence that it does not know without its escape, and the rest is not typing.
	if (key.meta || /^\[[\d;<>?]+[ -/]*[@-~]$/u.test(input)) {
		return [];
	}

	return key.ctrl ? [`ctrl-${input}`] : Array.from(input, character => nameOf(character));
}
