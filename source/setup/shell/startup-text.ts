// Our block in a shell's start-up file: one line between two markers. It brings its own line break in front, so taking
// it out restores every byte.
const openingMarker = '# >>> git-ait >>>';
const closingMarker = '# <<< git-ait <<<';

const lineThatLoadsScript = String.raw`[^\n]*ait/shell\.[^\n]*\n`;
const blockPattern = new RegExp(
	String.raw`(?:^|\n)${openingMarker}\r?\n(?:${lineThatLoadsScript})?${closingMarker}\r?(?:\n|$)`,
	'u',
);

export const renderBlock = (line: string) => `\n${openingMarker}\n${line}\n${closingMarker}\n`;

export const hasBlock = (text: string) => blockPattern.test(text);

/** Whether a marker lacks its partner, or the user's own lines are between the two. */
export function isDamaged(text: string): boolean {
	const rest = withoutBlock(text);
	return rest.includes(openingMarker) || rest.includes(closingMarker);
}

export function withoutBlock(text: string): string {
	const match = blockPattern.exec(text);
	if (!match) {
		return text;
	}

	const before = text.slice(0, match.index);
	const after = text.slice(match.index + match[0].length);
	// Lines that were added below our block must not be joined to a line above it that had no break of its own.
	const wouldJoinLines = before !== '' && !before.endsWith('\n') && after !== '';
	return withoutBlock(wouldJoinLines ? `${before}\n${after}` : before + after);
}
