// Text from users, agents and other clones is shown, never obeyed.
/* eslint-disable no-control-regex */

const escapeSequence = /\u001B(?:\[[\u0030-\u003F]*[\u0020-\u002F]*[\u0040-\u007E]|[\]PX^_][^\u0007\u001B\n]{0,4096}(?:\u0007|\u001B\\)|[\u0020-\u002F]*[\u0030-\u007E])/gu;

// Controls other than tab and newline, and the marks that reorder text on screen.
const hidden = /[\u0000-\u0008\u000B-\u001F\u007F-\u009F\u202A-\u202E\u2066-\u2069]/gu;

function spell(character: string): string {
	const code = character.codePointAt(0)!;
	return code < 0x20 ? `^${String.fromCodePoint(code + 0x40)}` : `<U+${code.toString(16).toUpperCase().padStart(4, '0')}>`;
}

/** Text that is safe to print: each control character is spelled out. Tabs and newlines stay. */
export const printable = (text: string) => text.toWellFormed().replaceAll(hidden, character => spell(character));

/** Like `printable`, on one line. */
export const oneLine = (text: string) => printable(text.replaceAll(/[\t\n\r]+/gu, ' '));

export const firstLine = (text: string) => text.trim().split('\n', 1)[0]!.trim();

export const withoutEscapes = (text: string) => text.replaceAll(escapeSequence, '');

/** A program's terminal output as plain text: no escape sequences, and only the last state of a redrawn line. */
export const plainOutput = (output: string) => output
	// Full-screen programs move the cursor where others print a space.
	.replaceAll(/(?<=\S)\u001B\[\d{0,4}[CG](?=[^\s\u001B])/gu, ' ')
	.replaceAll(escapeSequence, '')
	.split('\n')
	.map(line => line.split('\r').findLast(part => part !== '') ?? '')
	.join('\n');
