import path from 'node:path';
import process from 'node:process';
import {isExecutable} from '../files/read.js';

/** The file that a shell in `directory` would run for this command. */
export function findExecutable(
	command: string,
	directory: string,
	searchPath = process.env.PATH ?? '',
): string | undefined {
	const folders = command.includes('/') ? [''] : searchPath.split(path.delimiter);
	return folders.map(folder => path.resolve(directory, folder, command)).find(file => isExecutable(file));
}
