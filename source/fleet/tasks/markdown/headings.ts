// Numbered headings may be the tasks themselves, or only the sections of a list.
import type {Remark} from '../../../config/user-file.js';
import {lineAfter, type Block, type Heading} from './blocks.js';
import type {Entry} from './entry.js';
import {isPartOfDocument, labelOf} from './labels.js';
import {splitBox} from './markers.js';

type Section = {
	heading: Heading;
	number: string;
	title: string;
	isDone: boolean;
	/** Its heading says "Task". */
	isCalledTask: boolean;
	blocks: Block[];
};

const plainNumber = /^(?<number>\d{1,9})\\?(?:[).:]| [\u2013\u2014-])\s+/u;
const namedNumber = /^(?<word>task|step)\s+#?(?<number>\d{1,9}(?:\.\d{1,9})*)(?:[).:]|\s[\u2013\u2014-])?(?:\s+|$)/iu;

const commonVerbs = new Set(`add allow build bump change clean convert create delete disable document drop enable
	extract fix handle implement improve make merge migrate move refactor remove rename replace rewrite set show split
	support update upgrade use write`.split(/\s+/u));

function parseSection(heading: Heading): Section | undefined {
	const before = splitBox(heading.title);
	const match = plainNumber.exec(before.text) ?? namedNumber.exec(before.text);
	const {number, word} = match?.groups ?? {};
	if (!match || number === undefined) {
		return undefined;
	}

	const after = splitBox(before.text.slice(match[0].length));
	const isDone = (before.box ?? after.box) === 'ticked';
	return {
		heading, number, title: after.text, isDone, isCalledTask: word?.toLowerCase() === 'task', blocks: [],
	};
}

/** The numbered headings of one level, each with the blocks under it. */
function findSections(blocks: readonly Block[]): Section[] {
	const numbered = blocks.flatMap(block => block.kind === 'heading' ? parseSection(block) ?? [] : []);
	const calledTask = numbered.filter(({isCalledTask}) => isCalledTask);
	const candidates = calledTask.length > 0 ? calledTask : numbered;
	const level = Math.min(...new Set(candidates.map(({heading}) => heading.level)));
	const sections = candidates.filter(({heading}) => heading.level === level);
	const byHeading = new Map(sections.map(section => [section.heading, section]));
	let current: Section | undefined;
	for (const block of blocks) {
		// Among bold lines, one without a number is a label within the task.
		if (block.kind === 'heading' && (byHeading.has(block) || (block.level <= level && !block.isBoldLine))) {
			current = byHeading.get(block);
		} else {
			current?.blocks.push(block);
		}
	}

	return sections;
}

const itemsIn = (blocks: readonly Block[]) => blocks.filter(block => block.kind === 'item');
const startsWithVerb = ({title}: Section) => commonVerbs.has(title.split(/\s/u, 1)[0]?.toLowerCase() ?? '');

function areTasks(sections: readonly Section[], blocks: readonly Block[]): boolean {
	const isTrueOfHalf = (test: (section: Section) => boolean) =>
		sections.filter(section => test(section)).length * 2 >= sections.length;
	if (itemsIn(blocks).length === 0 || sections.some(({isCalledTask}) => isCalledTask)) {
		return true;
	}

	const isDocument = sections.length === 1 || sections.some(({title}) => isPartOfDocument(labelOf(title)));
	const allHaveBoxes = sections.every(section => itemsIn(section.blocks).some(({box}) => box !== undefined));
	if (isDocument || allHaveBoxes) {
		return false;
	}

	const hasBoxes = itemsIn(blocks).some(({box}) => box !== undefined);
	const mostHaveNoList = isTrueOfHalf(section => itemsIn(section.blocks).length === 0);
	return isTrueOfHalf(section => startsWithVerb(section)) || (mostHaveNoList && !hasBoxes);
}

function toEntry({heading, number, title, isDone, blocks}: Section, lines: readonly string[]): Entry {
	const last = blocks.findLast(({kind}) => kind !== 'aside') ?? heading;
	const start = heading.isBoldLine || heading.lines.length === 1 ? heading.line + 1 : lineAfter(heading);
	const text = [title, ...lines.slice(start - 1, lineAfter(last) - 1)].join('\n').trim();
	return {
		number, text, isDone, openParts: [],
	};
}

/** The tasks, if they are written as numbered headings. */
export function readHeadingTasks(blocks: Block[], lines: readonly string[], remarks: Remark[]): Entry[] | undefined {
	const sections = findSections(blocks);
	const line = sections[0]?.heading.line;
	if (line === undefined) {
		return undefined;
	}

	if (!areTasks(sections, blocks)) {
		const message = 'the list items were read as the tasks, and the numbered headings as their sections. '
			+ 'To make a heading one task, start it as in "Task 1:".';
		remarks.push({line, message});
		return undefined;
	}

	if (itemsIn(blocks).length > 0 && !sections.some(({isCalledTask}) => isCalledTask)) {
		const message = 'each numbered heading was read as one task, with all that is under it. '
			+ 'To run the list items instead, take the numbers off the headings.';
		remarks.push({line, message});
	}

	const inSections = new Set(sections.flatMap(section => section.blocks));
	const outside = itemsIn(blocks).find(item => !inSections.has(item));
	if (outside) {
		remarks.push({line: outside.line, message: 'list items under no numbered heading were passed over.'});
	}

	return sections.map(section => toEntry(section, lines));
}
