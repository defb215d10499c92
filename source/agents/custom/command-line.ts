// A custom agent's commands are templates in the settings, such as `[my-agent, run, '{flags}', '{prompt}']`.
// Placeholders stand for whole arguments, so no text ever passes through a shell.

type Template = readonly string[];

/** By placeholder, braces included. */
type Values = ReadonlyMap<string, string>;

const isPlaceholder = (word: string) => /^\{[A-Za-z]+\}$/u.test(word);

/** The words before and after the user's flags. Without `{flags}`, those follow the program and its subcommands. */
function splitAtFlags(template: Template): {before: Template; after: Template} {
	const place = template.includes('{flags}')
		? template.indexOf('{flags}')
		: template.findIndex(word => word.startsWith('-') || isPlaceholder(word));
	if (place === -1) {
		return {before: template, after: []};
	}

	return {before: template.slice(0, place), after: template.slice(place).filter(word => word !== '{flags}')};
}

const readsAsOption = (word: string, wordBefore: string | undefined) => word.startsWith('-') && wordBefore !== '--';

function fillWords(words: Template, values: Values): string[] {
	return words.map((word, index) => {
		const value = values.get(word);
		if (value === undefined) {
			return word;
		}

		// The space keeps text from being taken for an option by the agent, or for a placeholder by `prepare`.
		return isPlaceholder(value) || readsAsOption(value, words[index - 1]) ? ` ${value}` : value;
	});
}

/** A placeholder that has no value is left as it is. */
export function fillTemplate(template: Template, flags: readonly string[], values: Values): string[] {
	const {before, after} = splitAtFlags(template);
	return [...fillWords(before, values), ...flags, ...fillWords(after, values)];
}

export type Match = {flags: string[]; values: Values};

/** Undoes `fillTemplate`, if the command has the template's shape. */
export function matchTemplate(template: Template, command: readonly string[]): Match | undefined {
	const {before, after} = splitAtFlags(template);
	const flagsEnd = command.length - after.length;
	if (flagsEnd < before.length) {
		return undefined;
	}

	// In `agent --model big`, the last word may be the flag's value, and so is not taken for the prompt.
	const flags = command.slice(before.length, flagsEnd);
	const lastFlagMayTakeValue = /^-[^=]*$/u.test(flags.at(-1) ?? '');
	if (lastFlagMayTakeValue && isPlaceholder(after[0] ?? '')) {
		return undefined;
	}

	const expected = [...before, ...after];
	const given = command.toSpliced(before.length, flags.length);
	const values = new Map<string, string>();
	for (const [index, word] of given.entries()) {
		const expectedWord = expected[index];
		// The program may go by another name, or by a path.
		const isProgram = index === 0;
		if (expectedWord !== undefined && isPlaceholder(expectedWord)) {
			if (readsAsOption(word, given[index - 1])) {
				return undefined;
			}

			values.set(expectedWord, word);
		} else if (word !== expectedWord && !isProgram) {
			return undefined;
		}
	}

	return {flags, values};
}
