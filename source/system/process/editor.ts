import path from 'node:path';
import process from 'node:process';

/** Most editors take `+LINE FILE`. These do not. */
const ownSpellings: Array<{names: RegExp; words: (file: string, line: number) => string[]}> = [
	{names: /^(?:code|code-insiders|codium|cursor|windsurf)$/u, words: (file, line) => ['--goto', `${file}:${line}`]},
	{names: /^(?:hx|subl|zed)$/u, words: (file, line) => [`${file}:${line}`]},
	{names: /^(?:idea|goland|pycharm|webstorm)$/u, words: (file, line) => ['--line', String(line), file]},
];

/** The command that opens a file or folder, given by its absolute path. `configured` is git's `core.editor`. */
export function editorCommand(configured: string | undefined, file: string, line?: number): string[] {
	const {VISUAL, EDITOR, GIT_EDITOR} = process.env;
	const editor = [VISUAL, EDITOR, GIT_EDITOR, configured].find(Boolean) ?? 'vi';
	const name = path.basename(editor.trim().split(/\s+/u)[0] ?? '');
	const spell = ownSpellings.find(({names}) => names.test(name))?.words;
	const atLine = line === undefined ? [file] : spell?.(file, line) ?? [`+${line}`, file];
	// The setting is a line of shell, as it is for git. The file's name stays a word of its own.
	return ['sh', '-c', `${editor} "$@"`, name, ...atLine];
}
