import {openProject} from '../../attempts/open-project.js';
import {forgetJson, forgetText, syncWarnings} from '../../report/sharing.js';
import {findForgettable, forgetAttempt} from '../../sharing/forget.js';
import {chooseRemote, defaultRemote, shownRemote} from '../../sharing/remote.js';
import {syncHistory} from '../../sharing/sync.js';
import {shortId} from '../../store/refs/names.js';
import {Failure, messageOf, usageFailure} from '../../system/failure.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Remove an attempt for good, here and on the remote',
	usage: 'ID [REMOTE] [--local] [--force] [--dry-run]',
	description: 'Its record, code, transcript, checkpoints, notes and workspace go, and no sync brings them back. This cannot be undone. Commits that it landed stay, and so may copies that others have made: revoke any secret that it held.',
	flags: {
		local: {description: 'Leave the remote until the next git ait push'},
		force: {description: 'Go on although its workspace has edits that are in no commit'},
		'dry-run': {short: 'n', description: 'Say what would be removed, and remove nothing'},
	},
	operands: {least: 1, most: 2},
	examples: ['git ait forget 7f3kq2md', 'git ait forget 7f3kq2md upstream', 'git ait forget latest --dry-run'],
	async run({flags: {local, force, 'dry-run': dryRun}, operands: [name, asked], output}) {
		if (local && asked !== undefined) {
			throw usageFailure('Give either a remote or --local.');
		}

		const project = await openProject(output.note);
		const {repository, store} = project;
		const remote = local || (asked ?? defaultRemote(repository)) === undefined ? undefined : chooseRemote(repository, asked);
		const forgotten = await forgetAttempt(project, await findForgettable(store, name!), {force, dryRun});
		const outcome = remote === undefined || dryRun
			? undefined
			: await syncHistory(repository, {
				remote, direction: 'push', only: forgotten.id, noVerify: true,
			}).catch((error: unknown) => {
				throw new Failure(`Forgot ${shortId(forgotten.id)} here, but not yet on ${shownRemote(remote)}. ${messageOf(error)}`, {hint: 'The next git ait push finishes it.', cause: error});
			});
		const intended = remote === undefined ? 'in this clone' : `here and on ${shownRemote(remote)}`;
		output.result(forgetJson(forgotten, outcome, dryRun), () => forgetText(forgotten, outcome, dryRun ? intended : undefined));
		for (const line of outcome ? syncWarnings(outcome) : []) {
			output.note(line);
		}

		return outcome?.rejected.length ? 1 : 0;
	},
});
