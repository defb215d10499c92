import {driveBrowser} from '../../attempts/evidence/web.js';
import {openProject} from '../../attempts/open-project.js';
import {findAttempt, namesAttempt} from '../../store/find.js';
import {usageFailure} from '../../system/failure.js';
import {defineCommand} from '../command.js';
import {impliedAttempt} from '../latest.js';

/** No command of agent-browser looks like this, so a mistyped id gets our error. */
const looksLikeId = (word: string) => word === 'latest' || /^(?=.*\d)[\da-z]{6,26}$/u.test(word);

export default defineCommand({
	summary: 'Drive a browser for an attempt, through agent-browser',
	usage: '[ID] ARGUMENTS…',
	description: `
		ARGUMENTS go to agent-browser, which must be on PATH: see agent-browser --help. Each attempt has its own
		cookies and tabs. An address such as /cart is on the attempt's server, which is started if need be.
		Screenshots are kept as evidence. Without ID, it is the attempt that you are in, or else the latest.
	`,
	flags: {},
	rest: 'command',
	examples: ['git ait web 7f3kq2md open /cart', 'git ait web snapshot -i', 'git ait web screenshot cart.png'],
	async run({rest, output}) {
		const project = await openProject(output.note, {skipsConversations: true});
		const [first = '', ...others] = rest;
		const isNamed = looksLikeId(first) || (others.length > 0 && await namesAttempt(project.store, first));
		const afterId = others[0] === '--' ? others.slice(1) : others;
		const words = isNamed ? afterId : rest;
		if (words.length === 0) {
			throw usageFailure('Say what the browser is to do, as in: git ait web open /');
		}

		const attempt = await findAttempt(project.store, isNamed ? first : await impliedAttempt());
		return driveBrowser(project, attempt, output.format === 'text' ? words : [...words, '--json']);
	},
});
