// What a value is meant to hold decides how it is read: a `#` is one thing in a prompt and another in a command.

/**
- `command`: for a shell
- `prose`: a prompt
- `expression`: a regular expression
- `path`: a path, or a pattern of paths
- `word`: one argument, or the value of a variable
- `name`: the number or id of a task, or several of them
*/
export type TextKind = 'command' | 'prose' | 'expression' | 'path' | 'word' | 'name';

/** The keys, and the places in lists, that lead to a value. */
export type Path = ReadonlyArray<string | number>;

/** No text is nested this deep, so a search may stop there. */
export const maxDepth = 20;

/** Absent where no text belongs. YAML's own reading stands there. */
export type KindAt = (path: Path) => TextKind | undefined;

/** What to make of one value. With none of these, YAML reads it rightly, or refuses it itself. */
export type Reading = {
	/** The text that was meant. */
	text?: string;
	/** Says which reading was taken, where there are two. */
	remark?: string;
	refusal?: {problem: string; mend: string; linesDown?: number};
};

export function needsQuotes(problem: string, text?: string, linesDown?: number): Reading {
	const example = text === undefined ? '.' : `: '${text.replaceAll('\'', '\'\'')}'`;
	return {refusal: {problem, mend: `Put the whole text in single quotes${example}`, linesDown}};
}
