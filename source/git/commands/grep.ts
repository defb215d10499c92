import {decodeBytes} from '../../system/text/bytes.js';
import {gitFields, runGit, type Place} from '../run.js';
import {modes} from '../objects/formats.js';

type Match = {file: string; text: string};

const maxOutputBytes = 32 * 1024 * 1024;

/** Each piece of text that matches an extended regular expression, in these tracked files or else in all. */
export async function grepTracked(place: Place, pattern: string, files: readonly string[] = []): Promise<Match[]> {
	const format = ['-z', '--only-matching', '--no-color', '--no-line-number', '--no-column'];
	const arguments_ = ['grep', ...format, '-I', '--extended-regexp', '-e', pattern, '--', ...files];
	const {stdout} = await runGit(place, arguments_, {allow: [1], maxBytes: maxOutputBytes});
	const matches = decodeBytes(stdout).matchAll(/([^\0]+)\0([^\n]*)\n/guy);
	return [...matches].map(([, file = '', text = '']) => ({file, text}));
}

/** The symbolic links among these tracked files, or else among all. `git grep` does not read them. */
export async function listTrackedLinks(place: Place, files: readonly string[] = []): Promise<string[]> {
	const entries = await gitFields(place, ['ls-files', '-z', '--stage', '--', ...files]);
	return entries.filter(entry => entry.startsWith(modes.link)).map(entry => entry.slice(entry.indexOf('\t') + 1));
}
