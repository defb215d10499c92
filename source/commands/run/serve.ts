import {serveAttempt, serverLogPath} from '../../attempts/evidence/serve.js';
import {stopServing} from '../../attempts/evidence/stop.js';
import {openAttempt} from '../../attempts/open-project.js';
import {attemptJson} from '../../report/attempt-json.js';
import {defineCommand} from '../command.js';
import {parseTimeout} from '../duration-flags.js';
import {impliedAttempt} from '../latest.js';

export default defineCommand({
	summary: 'Start an attempt\'s server, and print its address',
	usage: '[ID] [--stop]',
	description: `
		Runs the setting workspace.serve in the attempt's workspace, with a port of its own in $AIT_PORT and $PORT,
		and waits until it answers. It runs on until --stop, git ait stop, or the release of the workspace.
	`,
	flags: {
		stop: {description: 'End the server, and the attempt\'s browser'},
		timeout: {value: 'TIME', description: 'How long to wait for an answer (default 60s)'},
	},
	operands: {least: 0, most: 1},
	examples: ['git ait serve latest', 'git ait serve 7f3kq2md --stop'],
	async run({flags, operands: [id], output}) {
		const timeout = parseTimeout(flags.timeout);
		const {project, attempt: found} = await openAttempt(id ?? await impliedAttempt(), output.note);
		const {shortId} = found;
		if (flags.stop) {
			await stopServing(project.repository, found);
			const text = found.url ? `Stopped the server of ${shortId}.` : `${shortId} has no server running.`;
			output.result(attemptJson({...found, url: undefined}), () => text);
			return 0;
		}

		const attempt = await serveAttempt(project, found, timeout);
		output.result(attemptJson(attempt), () => attempt.url ?? '');
		if (output.format === 'text') {
			output.note(`Its output goes to ${serverLogPath(project, attempt.id)}`);
			output.note(`Next: git ait web ${shortId} open / · git ait serve ${shortId} --stop`);
		}

		return 0;
	},
});
