import {catalogue, loadCommand} from '../commands/catalogue.js';
import {commonFlags, type Command, type Flags} from '../commands/command.js';

export const tagline = 'Run coding agents as attempts: isolated, recorded in git, applied when you say so.';

function wrap(text: string, width: number): string[] {
	return text.split('\n').flatMap(line => line.match(new RegExp(String.raw`\S.{0,${width - 1}}(?=\s|$)|\S+`, 'gu')) ?? ['']);
}

function columns(rows: ReadonlyArray<readonly [string, string]>, width = Math.max(...rows.map(([left]) => left.length))): string[] {
	return rows.flatMap(([left, right]) => wrap(right, 76 - width).map((line, index) => `  ${(index === 0 ? left : '').padEnd(width)}  ${line}`));
}

/** A description is wrapped in the source. Only an empty line ends a paragraph. */
export const paragraphsOf = ({summary, description}: Command) => [
	`${summary}.`,
	...description?.trim().split(/\n\s*\n/u).map(paragraph => paragraph.replaceAll(/\s*\n\s*/gu, ' ')) ?? [],
];

export const describeFlags = (flags: Flags) => Object.entries(flags).map(([name, {short, value, description}]) =>
	[`${short ? `-${short}, ` : ''}--${name}${value ? ` ${value}` : ''}`, description] as const);

export const commandHelp = (name: string, command: Command) => [
	`Usage: git ait ${name} ${command.usage}`.trimEnd(),
	'',
	...wrap(paragraphsOf(command).join('\n\n'), 80),
	'',
	'Flags',
	...columns(describeFlags({...command.flags, ...commonFlags})),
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
		...wrap(`${tagline} With no command, opens the browser.`, 80),
		...groups.flatMap(({title, commands}) => ['', title, ...columns(commands.map(({name, command}) => [name, command.summary]), width)]),
		'',
		'Examples',
		'  git ait run --intent "Fix token expiry" -- claude -p "Fix the expiry check"',
		'  git ait diff latest',
		'  git ait apply latest',
		'',
		'git ait COMMAND -h explains one command; git ait --version prints the version.',
	].join('\n');
}
