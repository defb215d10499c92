// The commands' help as plain data. The build sets it as the man page and as docs/commands.md.
import packageJson from '../../package.json' with {type: 'json'};
import {commonFlags} from '../commands/command.js';
import {
	describeFlags, loadGroups, paragraphsOf, tagline,
} from './help.js';

export async function loadManual() {
	const groups = await loadGroups();
	return {
		version: packageJson.version,
		tagline,
		commonFlags: describeFlags(commonFlags),
		groups: groups.map(({title, commands}) => ({
			title,
			commands: commands.map(({name, command}) => ({
				name,
				usage: command.usage,
				paragraphs: paragraphsOf(command),
				flags: describeFlags(command.flags),
				examples: command.examples,
			})),
		})),
	};
}
