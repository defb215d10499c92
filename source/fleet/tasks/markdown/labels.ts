// What the heading or the line above a list says that the list is. Only a whole label counts: "Release notes" may
// well head a list of tasks.

const anyOf = (...patterns: string[]) => `(?:${patterns.join('|')})`;
const whole = (pattern: string) => new RegExp(`^${pattern}$`, 'u');

const adjective = '(?:(?:a few|additional|coding|general|global|ground|house|important|other|project|some|the) )*';
const audience = '(?: (?:for|to) (?:all|each|every|the) ?(?:agents?|tasks?)?)?';

const notes = anyOf(
	'assumptions|background|constraints|context|conventions|guidelines|hints|keep in mind|legend|links|notes?',
	'references|remember|reminders|resources|rules?|see also|tips',
);

const neverTasks = anyOf('acceptance criteria|contents|definition of done|non goals|out of scope|table of contents');

const notesLabel = whole(`${adjective}${notes}(?: (?:and )?${notes})?${audience}`);
const neverTasksLabel = whole(neverTasks);
const doneLabel = whole('(?:already )?(?:completed?|done|finished)(?: tasks)?');
const tasksLabel = whole(`${adjective}(?:open |remaining )?(?:backlog|task list|tasks|to ?dos?|work items)`);
const openingLabel = whole('(?:goals?|intro|introduction|overview|purpose|scope|summary)');

/** In small letters, without numbers, emphasis and punctuation. */
export const labelOf = (title: string) => title.slice(0, 200).toLowerCase().replaceAll(/\P{L}+/gu, ' ').trim();

export const isTasksLabel = (label: string) => tasksLabel.test(label);
export const isDoneLabel = (label: string) => doneLabel.test(label);

/** With tick boxes, "Notes" is more likely to be a part of the product. */
export const isNotesLabel = (label: string, hasBoxes: boolean) =>
	neverTasksLabel.test(label) || (!hasBoxes && notesLabel.test(label));

/** A heading such as "1. Overview" shows that the numbers count the parts of a document, and not its tasks. */
export const isPartOfDocument = (label: string) =>
	[openingLabel, tasksLabel, notesLabel].some(pattern => pattern.test(label));
