import {openProject} from '../../attempts/open-project.js';
import {relink} from '../../provenance/relink.js';
import {shortOid} from '../../report/wording.js';
import {oneLine} from '../../system/text/printable.js';
import {count} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Find attempts in rewritten commits, by their content',
	usage: '[RANGE]',
	description: 'Looks at RANGE, or else the history of HEAD, for commits that hold an attempt\'s lines, as after a squash merge on the server. An attempt found there becomes applied. The links stay in this clone until git ait push.',
	flags: {},
	operands: {least: 0, most: 1},
	examples: ['git ait relink', 'git ait relink v1.2..origin/main --json'],
	async run({operands: [range = 'HEAD'], output}) {
		const {store} = await openProject(output.note);
		const {examined, links} = await relink(store, {range});
		const json = links.map(({commit, attempt, lines}) => ({
			commit, attempt: attempt.id, status: attempt.status, lines: lines ?? null,
		}));
		output.result({examined, links: json}, () => [
			...links.map(({commit, attempt, lines}) => `${shortOid(commit)}  ${attempt.shortId}  ${lines ? 'some lines' : 'all lines '}  ${oneLine(attempt.intent.title)}`),
			`Looked at ${count(examined, 'commit')} and found ${links.length === 0 ? 'no new links' : count(links.length, 'new link')}.`,
		].join('\n'));
		return 0;
	},
});
