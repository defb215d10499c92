// Our lines in a shell's start-up file. They bring their own line break in front, so taking them out restores every byte.
const opening = '# >>> git-ait >>>';
const closing = '# <<< git-ait <<<';

const block = new RegExp(String.raw`(?:^|\n)${opening}\r?\n(?:[^\n]*ait/shell\.[^\n]*\n)?${closing}\r?(?:\n|$)`, 'u');

export const renderBlock = (line: string) => `\n${opening}\n${line}\n${closing}\n`;

export const hasBlock = (text: string) => block.test(text);

/** A marker without its partner, or with the user's own lines between the two. */
export const isDamaged = (text: string) => [opening, closing].some(marker => withoutBlock(text).includes(marker));

export function withoutBlock(text: string): string {
	const match = block.exec(text);
	if (!match) {
		return text;
	}

	const [before, after] = [text.slice(0, match.index), text.slice(match.index + match[0].length)];
	// Lines added since must not be joined to a last line that had no break of its own.
	return withoutBlock(before + (before === '' || before.endsWith('\n') || after === '' ? '' : '\n') + after);
}
