// What starts a list item. People and word processors write more kinds than CommonMark knows.

export type Marker = {
	/** As written, in a numbered list. */
	number: string | undefined;
	/** Absent without a tick box. */
	box: 'open' | 'ticked' | undefined;
	indent: number;
	/** What follows on the line. */
	text: string;
};

const space = String.raw`[\s\u200B\u2060]`;
const gap = `(?:${space}+|$)`;

/** The space may be missing before a capital letter or a tick box, as in `2.Add`. */
const tightGap = String.raw`(?=\p{Lu}\p{Ll}|\[[ xX]\])`;
const number = String.raw`(?<number>\d{1,9})[.)](?:${gap}|${tightGap})`;
const bullet = String.raw`[*+\u2013]${gap}|-(?:${gap}|${tightGap})|[\u2022\u2023\u25AA\u25CF\u25E6\uF0B7]${space}*`;

/** `[x](url)` and `[x]: url` are links. */
const squareBox = String.raw`\[${space}?(?<tick>[xX\u2713\u2714]\uFE0F?)?${space}?\](?:${gap}|${tightGap})`;
const tickSign = String.raw`(?<sign>[\u2611\u2612\u2705\u2713\u2714])\uFE0F?${space}*`;
const box = new RegExp(`^(?:${squareBox}|${tickSign})`, 'u');
const openSign = new RegExp(String.raw`^\u2610${space}*`, 'u');
const listMarker = new RegExp(`^(?:${number}|${bullet})`, 'u');

const horizontalRule = /^([*_-])(?: *\1){2,}$/u;

export const indentOf = (line: string) => line.length - line.trimStart().length;

/** Takes a tick box off the start of a text. */
export function splitBox(text: string): Pick<Marker, 'box' | 'text'> {
	const match = box.exec(text);
	if (!match) {
		return {box: undefined, text};
	}

	const isTicked = (match.groups?.tick ?? match.groups?.sign) !== undefined;
	return {box: isTicked ? 'ticked' : 'open', text: text.slice(match[0].length)};
}

/** The marker that a line starts with, if any. A tick box alone is one too. */
export function parseMarker(line: string): Marker | undefined {
	const content = line.trimStart();
	const indent = indentOf(line);
	const match = listMarker.exec(content);
	if (match) {
		const isRule = horizontalRule.test(content);
		return isRule ? undefined : {number: match.groups?.number, indent, ...splitBox(content.slice(match[0].length))};
	}

	const alone = splitBox(content.replace(openSign, '[ ] '));
	// A tick that is indented is more often a line of a task's text, such as what a test prints.
	const isItem = alone.box !== undefined && alone.text !== '' && (indent === 0 || /^[[\u2610]/u.test(content));
	return isItem ? {number: undefined, indent, ...alone} : undefined;
}
