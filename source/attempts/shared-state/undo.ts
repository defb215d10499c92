import type {Repository} from '../../git/repository.js';
import {uniqueName, writeAtomically} from '../../system/files/write.js';
import {oneLine} from '../../system/text/printable.js';
import {encodeText} from '../../system/text/bytes.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {keptPath} from '../../workspace/set-aside.js';

/** Keeps what was there before the run in a file that only the user can read, and returns its path. */
export function keepPrivately(repository: Repository, id: string, content: Uint8Array): string {
	const file = keptPath(repository, `${id}-before`, uniqueName());
	writeAtomically(file, content, 0o600);
	return file;
}

/** One line for a shell. Commands that hold a secret, or that a terminal could not show exactly, go into a script. */
export function undoCommand(repository: Repository, id: string, commands: string[][], isSecret = false): string {
	const line = commands.map(words => quoteCommand(words)).join(' && ');
	if (!isSecret && oneLine(line) === line) {
		return line;
	}

	return quoteCommand(['sh', keepPrivately(repository, id, encodeText(`${line}\n`))]);
}
