// Text from users, agents and other clones may hold escape sequences. These keep a terminal from acting on them.
/* eslint-disable no-control-regex */
import {codePointOf} from './bytes.js';

// What may follow the escape character: a control sequence such as a colour, a string such as a window title, or a
// short sequence such as a change of character set.
const controlSequence = /\[[\u0030-\u003F]*[\u0020-\u002F]*[\u0040-\u007E]/u;
const controlString = /[\]PX^_][^\u0007\u001B\n]{0,4096}(?:\u0007|\u001B\\)/u;
const shortSequence = /[\u0020-\u002F]*[\u0030-\u007E]/u;
const afterEscape = [controlSequence, controlString, shortSequence].map(({source}) => source).join('|');
const escapeSequence = new RegExp(String.raw`\u001B(?:${afterEscape})`, 'gu');

// Controls other than tab and newline, and the marks that reorder text on screen.
const unprintable = /[\u0000-\u0008\u000B-\u001F\u007F-\u009F\u202A-\u202E\u2066-\u2069]/gu;

/** `^[` for an ASCII control character, as terminals show it, and `<U+202E>` for any other. */
function spellOut(character: string): string {
	const code = codePointOf(character);
	if (code < codePointOf(' ')) {
		return `^${String.fromCodePoint(codePointOf('@') + code)}`;
	}

	return `<U+${code.toString(16).toUpperCase().padStart(4, '0')}>`;
}

/** Text that is safe to print: each control character is spelled out. Tabs and newlines stay. */
export const printable = (text: string) =>
	text.toWellFormed().replaceAll(unprintable, character => spellOut(character));

/** Like `printable`, on one line. */
export const oneLine = (text: string) => printable(text.replaceAll(/[\t\n\r]+/gu, ' '));

export function firstLine(text: string): string {
	const trimmed = text.trim();
	const end = trimmed.indexOf('\n');
	return end === -1 ? trimmed : trimmed.slice(0, end).trim();
}

export const withoutEscapes = (text: string) => text.replaceAll(escapeSequence, '');

/** A program's terminal output as plain text: no escape sequences, and only the last state of a redrawn line. */
export const plainOutput = (output: string) => output
	// Full-screen programs move the cursor where others print a space.
	.replaceAll(/(?<=\S)\u001B\[\d{0,4}[CG](?=[^\s\u001B])/gu, ' ')
	.replaceAll(escapeSequence, '')
	.split('\n')
	.map(line => line.split('\r').findLast(part => part !== '') ?? '')
	.join('\n');
