import {defineCommand} from '../commands/command.js';
import {oneLine} from '../system/text/printable.js';
import {candidatesFor, type Candidate} from './completion.js';

const maxDescriptionLength = 100;

const candidateLine = ({word, description}: Candidate) =>
	description ? `${word}\t${oneLine(description.slice(0, maxDescriptionLength))}` : word;

export default defineCommand({
	summary: 'Print what could complete the last word, each with a tab and a description',
	usage: '-- WORD…',
	flags: {},
	rest: 'words',
	examples: ['git ait complete -- show 7f'],
	async run({rest, output}) {
		const candidates = await candidatesFor(rest);
		output.result(candidates, () => candidates.map(candidate => candidateLine(candidate)).join('\n'));
		return 0;
	},
});
