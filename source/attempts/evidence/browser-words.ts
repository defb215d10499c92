// Finds the few of agent-browser's arguments that mean something else for an attempt. All others pass untouched.

/** Commands whose operands are addresses. In any other, a word that starts with a slash is a file or text. */
const addressCommands = ['open', 'goto', 'navigate', 'read', 'vitals', 'a11y', 'tab new', 'diff url'];

const pictureName = /\.(?:png|jpe?g|webp)$/iu;

/** The place of the first word after one of these commands. Flags and their values may come before it. */
function endOfCommand(words: readonly string[], commands: readonly string[]): number | undefined {
	for (const [index, word] of words.entries()) {
		const command = commands.find(name => name === word || name === `${word} ${words[index + 1]}`);
		if (command) {
			return index + command.split(' ').length;
		}

		if (!word.startsWith('-') && !words[index - 1]?.startsWith('-')) {
			break;
		}
	}

	return undefined;
}

const fileFlags = new Set(['--state', '--profile', '--executable-path', '--config', '--extension', '--init-script']);

/** The places of the words such as `/cart`, which stand for a page of the attempt's server. */
export function pagePlaces(words: readonly string[]): number[] {
	const start = endOfCommand(words, addressCommands) ?? words.length;
	const isPage = (index: number) => /^\/(?!\/)/u.test(words[index] ?? '') && !fileFlags.has(words[index - 1] ?? '');
	return [...words.keys()].filter(index => index >= start && isPage(index));
}

/** The place of the file that a screenshot is to be saved as. A selector such as `div.png` is taken for one too. */
export function picturePlace(words: readonly string[]): number | undefined {
	const start = endOfCommand(words, ['screenshot']) ?? words.length;
	const place = words.findLastIndex(word => pictureName.test(word));
	return place >= start ? place : undefined;
}

export const isPictureName = (name: string) => pictureName.test(name);
