// What a line of a patch is worth as evidence of where the patch came from.
import type {FilePatch, PatchLine} from '../git/patch/patches.js';

/** More than brackets and white space. */
export const hasWords = (text: string) => /[\p{L}\p{N}]/u.test(text);

const boilerplate = [
	/^(?:import|from|use|using|package|require|#\s*include|#pragma|#!)(?:\b|\/)/u,
	/^\W*(?:else|end|fi|done|esac|break|continue|pass|try|finally|default|return(?: (?:null|nil|None|true|false|True|False|err|0|1))?)\W*$/u,
	/^if err != nil|\brequire\(/u,
	/copyright|\blicen[cs]e|SPDX-|warrant(?:y|ies)/iu,
];

/** A line that two authors are unlikely to write by chance. */
export const isTelling = (text: string) => hasWords(text) && !boilerplate.some(pattern => pattern.test(text.trim()));

export const addedLines = ({lines}: FilePatch): PatchLine[] => lines.filter(({isAdded}) => isAdded);

/** Each thing that a patch does to a file, as text that is equal when the change is. */
export const editsOf = (file: FilePatch) => [...addedLines(file).map(({text}) => `+${text}`), ...file.removed.map(text => `-${text}`), ...file.marks];

/** The same for a whole patch, with paths. */
export const allEdits = (files: readonly FilePatch[]) => files.flatMap(file => editsOf(file).map(edit => `${file.path}\0${edit}`));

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

