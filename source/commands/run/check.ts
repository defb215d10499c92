import {checkAttempt, knownChecks} from '../../attempts/run/checks.js';
import {attemptJson} from '../../report/attempt-json.js';
import {checksVerdict} from '../../store/attempt.js';
import {Failure} from '../../system/failure.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';
import {parseTimeout} from '../duration-flags.js';
import {impliedAttempt, openAttemptToChange} from '../latest.js';

export default defineCommand({
	summary: 'Run an attempt\'s checks again, on its code as it is now',
	usage: '[ID] [--check COMMAND]…',
	description: `
		Edits in its workspace are saved first. The checks are those that its run was given in this clone, and those
		in the settings. Their results are recorded, and their output is kept as evidence. The exit status is 1 if
		one fails.
	`,
	flags: {
		check: {value: 'COMMAND', repeats: true, description: 'Run this in place of those checks'},
		timeout: {value: 'TIME', description: 'Stop the checks after this long, such as 10m'},
	},
	operands: {least: 0, most: 1},
	examples: ['git ait check latest', 'git ait check 7f3kq2md --check "npm run lint"'],
	async run({flags, operands: [id], output}) {
		const timeout = parseTimeout(flags.timeout);
		const {project, attempt: found} = await openAttemptToChange(id ?? await impliedAttempt(), output);
		const commands = flags.check.length > 0 ? flags.check : await knownChecks(project, found);
		if (commands.length === 0) {
			throw new Failure(`${found.shortId} has no checks to run.`, {
				hint: 'Give one with --check COMMAND, or set check in the settings.',
			});
		}

		const {attempt, isComplete} = await checkAttempt(project, found.id, commands, {timeout});
		if (!isComplete) {
			throw new Failure('The checks were stopped, so no result is recorded.');
		}

		const {style} = output;
		const lines = attempt.checks.map(({command, passed}) =>
			`${passed ? style('green', 'passed') : style('red', 'FAILED')}: ${oneLine(command)}`);
		output.result(attemptJson(attempt), () => lines.join('\n'));
		return checksVerdict(attempt) === 'passed' ? 0 : 1;
	},
});
