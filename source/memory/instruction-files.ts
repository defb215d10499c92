// The files in which a project tells its agents how to work. They are read as they are now, and never stored.
import path from 'node:path';
import {readUserFile} from '../config/user-file.js';
import type {Repository} from '../git/repository.js';
import {isWithin} from '../system/files/paths.js';
import {realPath, walkFiles} from '../system/files/read.js';

export type Section = {line: number; text: string};
export type InstructionFile = {file: string; text: string};

const names = ['CLAUDE.md', '.claude/CLAUDE.md', 'AGENTS.md', 'GEMINI.md', '.cursorrules'];
const longestSection = 1200;

/** Splits Markdown at its headings, and a long section between its paragraphs or list items. */
export function sectionsOf(markdown: string): Section[] {
	const frontMatter = /^---\n[^]*?\n---\n/u.exec(markdown)?.[0] ?? '';
	const sections: Section[] = [];
	let isInFence = false;
	for (const [index, row] of markdown.split('\n').entries()) {
		const last = sections.at(-1);
		const length = (last?.text.length ?? 0) + row.length;
		const isBreak = !isInFence && (/^#{1,6} /u.test(row) || (length > longestSection && /^(?:$|[*+-] |\d+\. )/u.test(row)));
		isInFence = isInFence !== /^\s*(?:```|~~~)/u.test(row);
		if (last && !isBreak && length < 8 * longestSection) {
			last.text += `\n${row}`;
		} else if (index >= frontMatter.split('\n').length - 1) {
			sections.push({line: index + 1, text: row.slice(0, 8 * longestSection)});
		}
	}

	return sections.map(({line, text}) => ({line, text: text.trim()})).filter(({text}) => !/^(?:#.*)?$/u.test(text));
}

/** A cloned repository's link must not lead to somebody's private files. One that is no text is not memory. */
function readInside(root: string, file: string): string | undefined {
	try {
		return isWithin(realPath(path.join(root, file)) ?? '/', root) ? readUserFile(path.join(root, file)) : undefined;
	} catch {
		return undefined;
	}
}

export function readInstructionFiles({root}: Repository): InstructionFile[] {
	const rules = [...walkFiles(root, '.cursor/rules')].filter(file => /\.mdc?$/u.test(file)).slice(0, 200);
	return [...names, ...rules].map(file => ({file, text: readInside(root, file) ?? ''})).filter(({text}) => text.trim() !== '');
}

/** The texts that an agent gets by itself: from the files that it `loads`, and from those that they import as `@FILE`. */
export function textsLoaded(files: readonly InstructionFile[], loads: readonly string[]): Set<string> {
	const direct = files.filter(({file}) => loads.some(name => file === name || file.startsWith(`${name}/`)));
	const imported = files.filter(({file}) => direct.some(({text}) => text.includes(`@${file}`) || text.includes(`@./${file}`)));
	return new Set([...direct, ...imported].flatMap(({text}) => sectionsOf(text).map(section => section.text)));
}
