import {servedIds} from '../../attempts/evidence/stop.js';
import {stopAttempt} from '../../fleet/background/waiting.js';
import {loadAttempts} from '../../store/lookup.js';
import {defineCommand} from '../command.js';
import {openNamedOrAll, printOutcomes} from './running-attempts.js';

export default defineCommand({
	summary: 'Stop running attempts, and keep their work',
	usage: '[ID… | --all]',
	description: `
		Ends the processes that the attempt started, and no others: with SIGTERM, and after ten seconds with SIGKILL.
		Its server and its browser end too.
	`,
	flags: {all: {description: 'Every attempt that is running here'}},
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	examples: ['git ait stop latest', 'git ait stop --all'],
	async run({flags, operands, output}) {
		const {project, attempts} = await openNamedOrAll(operands, flags.all, output);
		const live = attempts.filter(({isLive}) => isLive);
		const otherIds = flags.all ? servedIds(project.repository).filter(id => !live.some(run => run.id === id)) : [];
		const served = await loadAttempts(project.store, otherIds.filter(id => project.store.records.has(id)));
		const chosen = flags.all ? [...live, ...served.attempts] : attempts;
		const stopped = await Promise.all(chosen.map(async attempt => stopAttempt(project, attempt)));
		for (const {shortId} of chosen.filter(({url}) => url !== undefined)) {
			output.note(`Stopped the server of ${shortId}.`);
		}

		printOutcomes(stopped, {isList: flags.all || operands.length > 1}, output);
		return 0;
	},
});
