import fs from 'node:fs';
import path from 'node:path';
import type {Output} from '../report/output.js';
import {Failure, messageOf} from '../system/failure.js';
import {makeDirectory} from '../system/files/write.js';
import {oneLine} from '../system/text/printable.js';
import {count} from '../system/text/wording.js';
import type {Flags} from './command.js';

export const pageFlags = {
	html: {description: 'Write a web page'},
	output: {value: 'FILE', short: 'o', description: 'Where the page goes; - is stdout'},
} as const satisfies Flags;

type Page = {text: string; attempts: number; defaultFile: string};

/** With no destination, the page goes to a pipe, or on a terminal to its default file. */
export function writePage({text, attempts, defaultFile}: Page, destination: string | undefined, output: Output): void {
	const isPiped = !output.isTerminal && output.format === 'text';
	if (destination === '-' || (destination === undefined && isPiped)) {
		output.print(text);
		return;
	}

	const file = path.resolve(destination ?? defaultFile);
	try {
		makeDirectory(path.dirname(file));
		fs.writeFileSync(file, text);
	} catch (error) {
		throw new Failure(`Could not write the page: ${messageOf(error)}`, {cause: error});
	}

	output.result({file, attempts}, () => `Wrote ${count(attempts, 'attempt')} to ${oneLine(file)}`);
}
