// What the Markdown and YAML forms of a task file have in common.

/** A task as its file gives it. */
export type WrittenTask = {
	name: string;
	text: string;
	isDone: boolean;
	/** The `name` of each task that it waits for. */
	after: string[];
	/** The `name` of the ticked item that it is an open part of. What waits for that one waits for this. */
	partOf?: string;
	agent?: string;
	checks?: string[];
	scope?: string[];
};

const dependencyNote = /\(\s{0,9}(?:after|depends on):?\s{0,9}((?:#\s?\d|\d)[^()]{0,500})\)/giu;

/** The names in a list such as `#1, #03 and 4`. Absent if it is no such list, as in "(after 5 seconds)". */
function taskNamesIn(list: string): string[] | undefined {
	const words = list.replaceAll(/#\s/gu, '#').split(/(?:[\s,;&]|and)+/iu).filter(Boolean);
	const namesTasks = list.startsWith('#') || words.every(word => /^#?\d+$/u.test(word));
	return namesTasks ? words.map(word => word.replace(/^#0*(?=\d)/u, '')) : undefined;
}

const trimLineEnds = (text: string) => text.split('\n').map(line => line.trimEnd()).join('\n');

/** Takes `(after #1, #3)` out of a text. */
export function splitDependencies(text: string): {text: string; after: string[]} {
	const after: string[] = [];
	const rest = text.replaceAll(dependencyNote, (note, list: string) => {
		const names = taskNamesIn(list);
		if (!names) {
			return note;
		}

		after.push(...names);
		return '';
	});
	return {text: after.length > 0 ? trimLineEnds(rest).trim() : text, after};
}
