// The files in which a project tells its agents how to work. They are read as they are now, and never stored.
import path from 'node:path';
import {readUserFile} from '../config/user-file.js';
import type {Repository} from '../git/repository.js';
import {isWithin} from '../system/files/paths.js';
import {realPath, walkFiles} from '../system/files/read.js';

export type Section = {line: number; text: string};
export type InstructionFile = {file: string; text: string};

const fileNames = ['CLAUDE.md', '.claude/CLAUDE.md', 'AGENTS.md', 'GEMINI.md', '.cursorrules'];
const maxCursorRules = 200;

/** A longer section ends at its next paragraph or list item. */
const preferredSectionLength = 1200;

/** At this length a section ends wherever it is, even in a block of code. */
const maxSectionLength = 8 * preferredSectionLength;

const isHeading = (line: string) => /^#{1,6} /u.test(line);
const isBlankOrListItem = (line: string) => /^(?:$|[*+-] |\d+\. )/u.test(line);
const isCodeFence = (line: string) => /^\s*(?:```|~~~)/u.test(line);
const isEmptyOrOnlyHeading = (text: string) => /^(?:#.*)?$/u.test(text);

function countFrontMatterLines(markdown: string): number {
	const frontMatter = /^---\n[^]*?\n---\n/u.exec(markdown)?.[0] ?? '';
	return frontMatter.split('\n').length - 1;
}

/** Splits Markdown at its headings, and a long section between its paragraphs or list items. */
export function sectionsOf(markdown: string): Section[] {
	const frontMatterLines = countFrontMatterLines(markdown);
	const sections: Section[] = [];
	let isInCode = false;
	for (const [index, line] of markdown.split('\n').entries()) {
		const current = sections.at(-1);
		const lengthWithLine = (current?.text.length ?? 0) + line.length;
		const isLong = lengthWithLine > preferredSectionLength;
		const startsSection = !isInCode && (isHeading(line) || (isLong && isBlankOrListItem(line)));
		if (isCodeFence(line)) {
			isInCode = !isInCode;
		}

		if (current && !startsSection && lengthWithLine < maxSectionLength) {
			current.text += `\n${line}`;
		} else if (index >= frontMatterLines) {
			sections.push({line: index + 1, text: line.slice(0, maxSectionLength)});
		}
	}

	return sections.map(({line, text}) => ({line, text: text.trim()})).filter(({text}) => !isEmptyOrOnlyHeading(text));
}

/**
Gives nothing for a file that is not text, or that is a link out of the checkout: a cloned repository must not be able
to put somebody's private files into memory.
*/
function readInsideCheckout(root: string, file: string): string | undefined {
	const fullPath = path.join(root, file);
	try {
		return isWithin(realPath(fullPath) ?? '/', root) ? readUserFile(fullPath) : undefined;
	} catch {
		return undefined;
	}
}

export function readInstructionFiles({root}: Repository): InstructionFile[] {
	const cursorRules = [...walkFiles(root, '.cursor/rules')].filter(file => /\.mdc?$/u.test(file));
	return [...fileNames, ...cursorRules.slice(0, maxCursorRules)]
		.map(file => ({file, text: readInsideCheckout(root, file) ?? ''}))
		.filter(({text}) => text.trim() !== '');
}

const importsFile = (text: string, file: string) => text.includes(`@${file}`) || text.includes(`@./${file}`);

/**
The texts of the sections that an agent reads by itself: those in the files and folders that it loads, and in the files
that these import as `@FILE`.
*/
export function sectionsLoadedByAgent(files: readonly InstructionFile[], loadedPaths: readonly string[]): Set<string> {
	const loaded = files.filter(({file}) => loadedPaths.some(name => file === name || file.startsWith(`${name}/`)));
	const imported = files.filter(({file}) => loaded.some(({text}) => importsFile(text, file)));
	const sections = [...loaded, ...imported].flatMap(({text}) => sectionsOf(text));
	return new Set(sections.map(({text}) => text));
}
