import {openProject} from '../../attempts/open-project.js';
import {relink, type Relinked} from '../../provenance/relink.js';
import {oneLine} from '../../system/text/printable.js';
import {count, shortOid} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';

const relinkJson = ({examined, links}: Relinked) => ({
	examined,
	links: links.map(({commit, attempt, lines}) => ({
		commit, attempt: attempt.id, status: attempt.status, lines: lines ?? null,
	})),
});

function relinkText({examined, links}: Relinked): string {
	const rows = links.map(({commit, attempt, lines}) => {
		const extent = lines ? 'some lines' : 'all lines ';
		return `${shortOid(commit)}  ${attempt.shortId}  ${extent}  ${oneLine(attempt.intent.title)}`;
	});
	const found = links.length === 0 ? 'no new links' : count(links.length, 'new link');
	return [...rows, `Looked at ${count(examined, 'commit')} and found ${found}.`].join('\n');
}

export default defineCommand({
	summary: 'Find attempts in rewritten commits, by their content',
	usage: '[RANGE]',
	description: `
		Looks at RANGE, or else the history of HEAD, for commits that hold an attempt's lines, as after a squash merge
		on the server. An attempt found there becomes applied. The links stay in this clone until git ait push.
	`,
	flags: {},
	operands: {least: 0, most: 1},
	examples: ['git ait relink', 'git ait relink v1.2..origin/main --json'],
	async run({operands: [range = 'HEAD'], output}) {
		const {store} = await openProject(output.note);
		const relinked = await relink(store, {range});
		output.result(relinkJson(relinked), () => relinkText(relinked));
		return 0;
	},
});
