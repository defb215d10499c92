// The headings, list items and other blocks at the top level of a Markdown text, as CommonMark's parser finds them.
import {stripVTControlCharacters} from 'node:util';
import {Parser, type Node} from 'commonmark';
import type {Remark} from '../../../config/user-file.js';
import {indentOf, parseMarker, type Marker} from './markers.js';

/** Lines count from 1, and `lines` are those from `line` on, as written. */
type Place = {line: number; lines: string[]};

export type Item = Place & Marker & {kind: 'item'; nested: Item[]};
export type Heading = Place & {kind: 'heading'; level: number; title: string; isBoldLine: boolean};

/** `aside` is a rule or a comment. */
export type Block = Item | Heading | (Place & {kind: 'paragraph' | 'fence' | 'indented' | 'quote' | 'aside'});

const frontMatter = /^---\n(?=\w+:)[^]*?\n---\n/u;
const fenceOpening = /^(?:`{3,}(?!.*`)|~{3,})/u;
const boldLine = /^(?<stars>\*\*|__)(?<title>.+)\k<stars>:?$/u;

/** Below that of any `######`. */
const levelOfBoldLine = 7;
const maxDepth = 20;

/** A line that was saved from a terminal may start with a colour code, which would hide its marker. */
const withoutColour = (line: string) => line.startsWith('\u001B') ? stripVTControlCharacters(line) : line;

/** Without white space at its end, and indented by plain spaces only. */
const normalizeLine = (line: string) => withoutColour(line)
	.trimEnd()
	.replace(/^[\s\u200B\u2060]+/u, indent => indent
		.replaceAll(/[\u200B\u2060\uFEFF]/gu, '')
		.replaceAll('\t', '    ')
		.replaceAll(/\s/gu, ' '));

/**
The lines as the parser gets them. Only their structure matters, as a task's text is taken from the file.
- Each marker becomes `- `, so that two spaces are enough to nest under `10.` too.
- What is pasted into a code fence is indented as the fence is.
- No tag but a comment hides the list that follows it.
*/
function outline(lines: readonly string[]): string[] {
	let fence: {text: string; margin: string} | undefined;
	return lines.map(line => {
		const content = line.trimStart();
		if (fence) {
			const {text, margin} = fence;
			fence = content.endsWith(text) ? undefined : fence;
			return margin + (fence ? 'code' : text);
		}

		const margin = ' '.repeat(indentOf(line));
		const marker = parseMarker(line);
		const opening = fenceOpening.exec(marker?.text ?? content)?.[0];
		if (opening) {
			fence = {text: opening, margin: marker ? `${margin}  ` : margin};
		}

		if (marker) {
			return `${margin}- ${opening ?? (content.endsWith('-->') ? 'item -->' : 'item')}`;
		}

		if (/^<\/?(?:details|summary)\b/u.test(content)) {
			return `${margin}<!-- -->`;
		}

		return margin + content.replace(/^<(?!!--)/u, 'tag ').replaceAll(/\s+/gu, ' ');
	});
}

function childrenOf(parent: Node): Node[] {
	const children = [];
	for (let node = parent.firstChild; node; node = node.next) {
		children.push(node);
	}

	return children.flatMap(node => node.type === 'list' ? childrenOf(node) : node);
}

function kindOf({type, info}: Node) {
	if (type === 'code_block') {
		return info === null ? 'indented' : 'fence';
	}

	if (type === 'block_quote') {
		return 'quote';
	}

	return type === 'paragraph' ? 'paragraph' : 'aside';
}

const withoutBold = (title: string) => boldLine.exec(title)?.groups?.title ?? title;

function toBlock(node: Node, allLines: readonly string[], depth = 0): Block {
	const [[line], [lastLine]] = node.sourcepos;
	const lines = allLines.slice(line - 1, lastLine);
	const first = lines[0]?.trimStart() ?? '';
	const marker = node.type === 'item' ? parseMarker(lines[0] ?? '') : undefined;
	if (marker) {
		const inner = depth < maxDepth ? childrenOf(node).map(child => toBlock(child, allLines, depth + 1)) : [];
		return {
			kind: 'item', line, lines, ...marker, nested: inner.filter(block => block.kind === 'item'),
		};
	}

	const bold = node.type === 'paragraph' ? boldLine.exec(first)?.groups?.title : undefined;
	if (node.type === 'heading' || bold !== undefined) {
		const title = bold ?? first.replace(/^#+\s+/u, '').replace(/\s#+$/u, '');
		const level = bold === undefined ? node.level : levelOfBoldLine;
		return {
			kind: 'heading', line, lines, level, title: withoutBold(title), isBoldLine: bold !== undefined,
		};
	}

	return {kind: kindOf(node), line, lines};
}

export const lineAfter = ({line, lines}: Place) => line + lines.length;

/** CommonMark ends an item at a code fence or a quote that is not indented, even straight after its text. */
function belongsTo(item: Item, block: Block): boolean {
	const indent = indentOf(block.lines[0] ?? '');
	if (block.kind === 'item') {
		return indent > item.indent + 1;
	}

	const isBreak = block.kind === 'aside' || (block.kind === 'heading' && !block.isBoldLine);
	return indent > item.indent || (block.line === lineAfter(item) && !isBreak);
}

function extendItem(item: Item, block: Block, lines: readonly string[]): void {
	for (const line of lines.slice(lineAfter(item) - 1, lineAfter(block) - 1)) {
		item.lines.push(line);
	}

	if (block.kind === 'item') {
		item.nested.push(block);
	}
}

function parseBlocks(lines: readonly string[]): Block[] {
	// Emphasis and links are of no use here, and finding them takes quadratic time on some texts.
	const parser = Object.assign(new Parser(), {processInlines: () => undefined});
	const blocks: Block[] = [];
	for (const node of childrenOf(parser.parse(outline(lines).join('\n')))) {
		const block = toBlock(node, lines);
		const last = blocks.at(-1);
		if (last?.kind === 'item' && belongsTo(last, block)) {
			extendItem(last, block, lines);
		} else {
			blocks.push(block);
		}
	}

	return blocks;
}

/** To CommonMark, a list that is indented by a tab or four spaces is code, or more of the paragraph above it. */
function unindentLists(lines: readonly string[], blocks: readonly Block[]): string[] {
	const result = [...lines];
	let index = 0;
	for (const block of blocks.filter(({kind}) => ['paragraph', 'indented', 'heading', 'quote'].includes(kind))) {
		const first = block.lines.findIndex(line => parseMarker(line) !== undefined);
		const isList = first === 0 || (first > 0 && block.kind !== 'indented');
		if (!isList || block.line <= index) {
			continue;
		}

		const margin = indentOf(block.lines[first] ?? '');
		const goesOn = (line?: string) => line === '' || (line !== undefined && indentOf(line) >= margin);
		for (index = block.line - 1 + first; index < lineAfter(block) - 1 || goesOn(lines[index]); index++) {
			const line = lines[index] ?? '';
			result[index] = line.slice(Math.min(margin, indentOf(line)));
		}
	}

	return result;
}

/** A fence or a comment that is never closed hides the rest of the file, or adds it to one task. */
function remarkOnUnclosed(lines: readonly string[], blocks: readonly Block[], remarks: Remark[]): void {
	const last = blocks.at(-1);
	const isInFence = outline([...lines, '']).at(-1) !== '';
	const isInComment = last?.kind === 'aside' && /^ *<!--(?![^]*-->)/u.test(last.lines.join('\n'));
	if (last && (isInFence || isInComment)) {
		const what = isInFence ? 'a code fence' : 'a comment';
		remarks.push({line: last.line, message: `${what} is never closed, so no task was read after this line.`});
	}
}

export function readBlocks(markdown: string, remarks: Remark[]): {blocks: Block[]; lines: string[]} {
	const withoutFrontMatter = markdown.replace(frontMatter, matter => matter.replaceAll(/[^\n]/gu, ''));
	const written = withoutFrontMatter.split('\n').map(line => normalizeLine(line));
	const lines = unindentLists(written, parseBlocks(written));
	const blocks = parseBlocks(lines);
	remarkOnUnclosed(lines, blocks, remarks);
	return {blocks, lines};
}
