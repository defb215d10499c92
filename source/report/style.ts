import process from 'node:process';
import {styleText} from 'node:util';

export type Colour = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'blue' | 'magenta' | 'cyan';

export type Style = (colour: Colour, text: string) => string;

export function styleFor(stream: {isTTY?: boolean}): Style {
	const isColoured = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
	return (colour, text) => isColoured && text !== '' ? styleText(colour, text, {validateStream: false}) : text;
}

const statusColours = new Map<string, Colour>([
	['running', 'cyan'],
	['succeeded', 'green'],
	['failed', 'red'],
	['crashed', 'red'],
	['stopped', 'yellow'],
	['blocked', 'yellow'],
	['applied', 'magenta'],
	['part applied', 'magenta'],
	['waiting', 'yellow'],
	['check failed', 'red'],
	['needs work', 'red'],
	['rebase stuck', 'red'],
	['unfinished', 'red'],
]);

export const statusColour = (status: string): Colour => statusColours.get(status) ?? 'dim';
