import {failureOf} from '../../attempts/objections.js';
import {waitFor, isUnderWay} from '../../fleet/background/waiting.js';
import {mapConcurrently} from '../../system/lists.js';
import {someOf} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';
import {parseTimeout} from '../duration-flags.js';
import {openNamedOrAll, printOutcomes} from './running-attempts.js';

export default defineCommand({
	summary: 'Wait until attempts have ended, or need you',
	usage: '[ID… | --all] [--idle] [--timeout TIME]',
	description: `
		The exit status is 0 if each succeeded and passed its checks, or with --idle waits for you. It is 1 if not, or
		when the time is up. It stops nothing.
	`,
	flags: {
		all: {description: 'Every attempt that is running or queued here'},
		idle: {description: 'Also return when the agent has finished its turn, or asks for permission'},
		timeout: {value: 'TIME', description: 'Give up after this long, as in 90s or 20m'},
	},
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	examples: ['git ait wait latest', 'git ait wait --all --timeout 30m', 'git ait wait latest --idle'],
	async run({flags, operands, output}) {
		const deadline = Date.now() + (parseTimeout(flags.timeout) ?? Number.POSITIVE_INFINITY);
		const {project, attempts: found} = await openNamedOrAll(operands, flags.all, output);
		const until = {deadline, isIdleEnough: flags.idle};
		const attempts = await mapConcurrently(found, 1, async attempt => waitFor(project, attempt, until));
		printOutcomes(attempts, {isList: flags.all || operands.length > 1}, output);
		const others = attempts.filter(({waiting}) => !(flags.idle && waiting));
		const late = others.filter(attempt => isUnderWay(project, attempt)).map(({shortId}) => shortId);
		output.aside(() => late.length > 0 ? [`The time is up. Still under way: ${someOf(late)}`] : []);
		return others.every(attempt => failureOf(attempt) === undefined) ? 0 : 1;
	},
});
