import {catalogue, loadCommand} from '../commands/catalogue.js';
import {commonFlags, type Command, type Flags} from '../commands/command.js';

export const tagline = 'Run coding agents as attempts: isolated, recorded in git, applied when you say so.';

const pageWidth = 80;
const gap = '  ';

/** A row of a two-column list: a flag or a command, and what it does. */
export type Term = {term: string; meaning: string};

/** Breaks lines between words. A word that is longer than `width` gets a line of its own. */
function wrap(text: string, width: number): string[] {
	const longestFit = new RegExp(String.raw`\S.{0,${width - 1}}(?=\s|$)|\S+`, 'gu');
	return text.split('\n').flatMap(line => line.match(longestFit) ?? ['']);
}

function twoColumns(rows: readonly Term[], termWidth = Math.max(...rows.map(({term}) => term.length))): string[] {
	const meaningWidth = pageWidth - termWidth - (2 * gap.length);
	return rows.flatMap(({term, meaning}) => wrap(meaning, meaningWidth)
		.map((line, index) => gap + (index === 0 ? term : '').padEnd(termWidth) + gap + line));
}

/** A description is wrapped in the source. Only an empty line ends a paragraph. */
export const paragraphsOf = ({summary, description}: Command) => [
	`${summary}.`,
	...description?.trim().split(/\n\s*\n\s*/u).map(paragraph => paragraph.replaceAll(/\s*\n\s*/gu, ' ')) ?? [],
];

export function describeFlags(flags: Flags): Term[] {
	return Object.entries(flags).map(([name, {short, value, implied, description}]) => {
		const spelledValue = implied ? `[=${value}]` : ` ${value}`;
		const long = `--${name}${value ? spelledValue : ''}`;
		return {term: short ? `-${short}, ${long}` : long, meaning: description};
	});
}

export const commandHelp = (name: string, command: Command) => [
	`Usage: git ait ${name} ${command.usage}`.trimEnd(),
	'',
	...wrap(paragraphsOf(command).join('\n\n'), pageWidth),
	'',
	'Flags',
	...twoColumns(describeFlags({...command.flags, ...commonFlags})),
	'',
	'Examples',
	...command.examples.map(example => `  ${example}`),
].join('\n');

/** Every command, by the job it does. */
export async function loadGroups() {
	return Promise.all(Object.entries(catalogue).map(async ([title, group]) => ({
		title,
		commands: await Promise.all(Object.keys(group).map(async name => ({name, command: await loadCommand(name)}))),
	})));
}

export async function overviewHelp(): Promise<string> {
	const groups = await loadGroups();
	const width = Math.max(...groups.flatMap(({commands}) => commands.map(({name}) => name.length)));
	return [
		'Usage: git ait [COMMAND] [FLAGS]',
		'',
		...wrap(`${tagline} With no command, opens the browser.`, pageWidth),
		...groups.flatMap(({title, commands}) => {
			const rows = commands.map(({name, command}) => ({term: name, meaning: command.summary}));
			return ['', title, ...twoColumns(rows, width)];
		}),
		'',
		'Examples',
		'  git ait run --intent "Fix token expiry" -- claude -p "Fix the expiry check"',
		'  git ait diff latest',
		'  git ait apply latest',
		'',
		'git ait COMMAND -h explains one command; git ait --version prints the version.',
	].join('\n');
}
