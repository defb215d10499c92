import {defineCommand} from '../commands/command.js';
import {oneLine} from '../system/text/printable.js';
import {candidatesFor} from './completion.js';

export default defineCommand({
	summary: 'Print what could complete the last word, each with a tab and a description',
	usage: '-- WORD…',
	flags: {},
	rest: 'words',
	examples: ['git ait complete -- show 7f'],
	async run({rest, output}) {
		const candidates = await candidatesFor(rest);
		output.result(candidates, () => candidates.map(({word, description}) => description ? `${word}\t${oneLine(description.slice(0, 100))}` : word).join('\n'));
		return 0;
	},
});
