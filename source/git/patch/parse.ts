// Git and libgit2 word the headers of a patch differently. Parsed, they say the same.
import {Buffer} from 'node:buffer';
import {decodeBytes, encodeText} from '../../system/text/bytes.js';

export type FilePatch = {
	path: string;
	status: 'added' | 'modified' | 'deleted' | 'renamed';
	previousPath?: string;
	/** Both are present only when the mode changed. */
	previousMode?: string;
	mode?: string;
	isBinary: boolean;
	/** Its hunks, from the first `@@` line on. */
	lines: string[];
};

const escapes: Record<string, string> = {
	a: '\u0007', b: '\b', t: '\t', n: '\n', v: '\v', f: '\f', r: '\r',
};

/** A quoted name has some bytes in octal, and with `core.quotePath` all that are not ASCII. */
export function unquote(name: string): string {
	if (!name.startsWith('"')) {
		return name;
	}

	const bytes = encodeText(name.slice(1, -1)).toString('latin1').replaceAll(/\\([0-7]{3}|.)/gu, (_, code: string) => code.length === 3 ? String.fromCodePoint(Number.parseInt(code, 8)) : escapes[code] ?? code);
	return decodeBytes(Buffer.from(bytes, 'latin1'));
}

/** Names may hold spaces, but both are the same unless `rename` lines follow. */
const pathIn = (names: string) => unquote(names.slice(0, (names.length - 1) / 2)).slice('a/'.length);

const headers = Object.entries<(value: string) => Partial<FilePatch>>({
	'new file mode ': () => ({status: 'added'}),
	'deleted file mode ': () => ({status: 'deleted'}),
	'old mode ': previousMode => ({previousMode}),
	'new mode ': mode => ({mode}),
	'rename from ': name => ({status: 'renamed', previousPath: unquote(name)}),
	'rename to ': name => ({path: unquote(name)}),
	'Binary files ': () => ({isBinary: true}),
});

/** Reads a patch that has the prefixes `a/` and `b/`. A last line that was cut short is dropped. */
export function parsePatch(text: string): FilePatch[] {
	const files: FilePatch[] = [];
	for (const line of text.split('\n').slice(0, -1)) {
		const file = files.at(-1);
		if (line.startsWith('diff --git ')) {
			files.push({
				path: pathIn(line.slice('diff --git '.length)), status: 'modified', isBinary: false, lines: [],
			});
		} else if (file && (file.lines.length > 0 || line.startsWith('@@'))) {
			file.lines.push(line);
		} else if (file) {
			const header = headers.find(([start]) => line.startsWith(start));
			Object.assign(file, header?.[1](line.slice(header[0].length)));
		}
	}

	// A file that became a link is listed twice, and libgit2 may put its addition first.
	return files.toSorted((a, b) => Buffer.compare(encodeText(a.path), encodeText(b.path)) || Number(b.status === 'deleted') - Number(a.status === 'deleted'));
}
