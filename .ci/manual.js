// Sets the commands' own help text as a man page and as Markdown, so that neither can drift from `-h`.
const introduction = 'Each attempt runs in a worktree of its own, and reaches your checkout only when you apply it. '
	+ 'Its record is kept in git refs and notes. With no command, git ait opens the browser, or prints the list where there is no terminal.';
const conventions = 'Every command works from any subfolder or worktree. Results go to stdout, progress and hints to stderr.';
const exitStatuses = [{term: '0', meaning: 'Done'}, {term: '1', meaning: 'Failed, or held'}, {term: '2', meaning: 'Wrong usage'}];
const exitNote = 'git ait run passes on the exit status of its command.';

const synopsis = ({name, usage}) => `git ait ${name} ${usage}`.trimEnd();

/** Left alone, roff turns hyphens and quotes into typographic ones, which a shell does not take when pasted. */
const roffCharacters = {
	'\\': String.raw`\e`, '-': String.raw`\-`, '\'': String.raw`\(aq`, '"': String.raw`\(dq`, '`': String.raw`\(ga`, '~': String.raw`\(ti`, '^': String.raw`\(ha`, '…': '...',
};

const roff = text => text
	.replaceAll(/[\\\-'"`~^]|\P{ASCII}/gu, character => roffCharacters[character] ?? String.raw`\[u${character.codePointAt(0).toString(16).toUpperCase().padStart(4, '0')}]`)
	.replaceAll(/^\./gmu, String.raw`\&.`);

const bold = text => String.raw`\fB${roff(text)}\fR`;
const roffTerms = rows => rows.flatMap(({term, meaning}) => ['.TP', bold(term), roff(meaning)]);

const roffCommand = command => [
	`.SS "${roff(synopsis(command))}"`,
	...command.paragraphs.flatMap(text => ['.PP', roff(text)]),
	...roffTerms(command.flags),
	'.PP',
	'Examples:',
	'.RS 4',
	'.nf',
	...command.examples.map(example => roff(example)),
	'.fi',
	'.RE',
];

export const manPage = ({version, tagline, commonFlags, groups}) => [
	String.raw`.TH GIT\-AIT 1 "" "git\-ait ${version}" "Git Manual"`,
	'.nh',
	'.ad l',
	'.SH NAME',
	roff(`git-ait - ${tagline}`),
	'.SH SYNOPSIS',
	`${bold('git ait')} [COMMAND] [FLAGS]`,
	'.SH DESCRIPTION',
	roff(introduction),
	'.PP',
	roff(`${conventions} All take these flags:`),
	...roffTerms(commonFlags),
	...groups.flatMap(({title, commands}) => [`.SH "COMMANDS: ${roff(title.toUpperCase())}"`, ...commands.flatMap(command => roffCommand(command))]),
	'.SH "EXIT STATUS"',
	roff(exitNote),
	...roffTerms(exitStatuses),
	'.SH "SEE ALSO"',
	`${bold('git')}(1), ${bold('git-worktree')}(1), ${bold('git-notes')}(1), and the docs folder of the package.`,
	'',
].join('\n');

const markdown = text => text.replaceAll(/[\\*_<[|]/gu, String.raw`\$&`).replaceAll(/(?<![\w`-])--[a-z][a-z-]*/gu, '`$&`');
const code = text => `\`${text.replaceAll('|', String.raw`\|`)}\``;
const table = (headings, rows) => [headings, headings.map(() => '---'), ...rows].map(cells => `| ${cells.join(' | ')} |`).join('\n');
const markdownTerms = (heading, rows) => table([heading, 'Meaning'], rows.map(({term, meaning}) => [code(term), markdown(meaning)]));
const fenced = (language, lines) => [`\`\`\`${language}`, ...lines, '```'].join('\n');

const markdownCommand = command => [
	`### ${command.name}`,
	fenced('text', [synopsis(command)]),
	...command.paragraphs.map(text => markdown(text)),
	...(command.flags.length > 0 ? [markdownTerms('Flag', command.flags)] : []),
	fenced('sh', command.examples),
];

export const commandsPage = ({commonFlags, groups}) => [
	'<!-- Made by `npm run docs` from the definitions in source/commands. Edit those. -->',
	'# Commands',
	introduction,
	table(['Job', 'Commands'], groups.map(({title, commands}) => [title, commands.map(({name}) => `[${name}](#${name})`).join(', ')])),
	`${conventions} All take these flags:`,
	markdownTerms('Flag', commonFlags),
	markdownTerms('Exit status', exitStatuses),
	exitNote,
	...groups.flatMap(({title, commands}) => [`## Commands: ${title.toLowerCase()}`, ...commands.flatMap(command => markdownCommand(command))]),
].join('\n\n') + '\n';
