// What a line of a patch is worth as evidence of where the patch came from.
import type {FileEdits, NewLine} from './changes.js';

/** More than brackets and white space. */
export const hasWords = (text: string) => /[\p{L}\p{N}]/u.test(text);

const loneKeywords = 'else|end|fi|done|esac|break|continue|pass|try|finally|default';
const plainReturn = 'return(?: (?:null|nil|None|true|false|True|False|err|0|1))?';

const boilerplate = [
	/^(?:import|from|use|using|package|require|#\s*include|#pragma|#!)(?:\b|\/)/u,
	new RegExp(String.raw`^\W*(?:${loneKeywords}|${plainReturn})\W*$`, 'u'),
	/^if err != nil|\brequire\(/u,
	/copyright|\blicen[cs]e|SPDX-|warrant(?:y|ies)/iu,
];

/** A line that two authors are unlikely to write by chance. */
export const isTelling = (text: string) => hasWords(text) && !boilerplate.some(pattern => pattern.test(text.trim()));

export const addedLines = ({lines}: FileEdits): NewLine[] => lines.filter(({isAdded}) => isAdded);

/** Each thing that a patch does to a file, as text that is equal when the change is: `+LINE`, `-LINE` or a header. */
export function editsOf(file: FileEdits): string[] {
	const added = addedLines(file).map(({text}) => `+${text}`);
	const removed = file.removed.map(text => `-${text}`);
	return [...added, ...removed, ...file.changeHeaders];
}

export const isAddition = (edit: string) => edit.startsWith('+');

export const isRemoval = (edit: string) => edit.startsWith('-');

/** An edit with its file's path before it, so that the edits of many files can be compared as text. */
export const withPath = (path: string, edit: string) => `${path}\0${edit}`;

export const withoutPath = (edit: string) => edit.slice(edit.indexOf('\0') + 1);

/** The edits of a whole patch, each with its path. */
export function allEdits(files: readonly FileEdits[]): string[] {
	return files.flatMap(file => editsOf(file).map(edit => withPath(file.path, edit)));
}

/** The items that are left when each of `taken` cancels one equal to it. */
export function without(items: readonly string[], taken: readonly string[]): string[] {
	const counts = new Map<string, number>();
	for (const item of taken) {
		counts.set(item, (counts.get(item) ?? 0) + 1);
	}

	return items.filter(item => {
		const left = counts.get(item) ?? 0;
		counts.set(item, left - 1);
		return left <= 0;
	});
}

/** The items that each have one equal to them in `others`. */
export const inCommon = (items: readonly string[], others: readonly string[]) => without(items, without(items, others));
