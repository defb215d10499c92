import {openProject} from '../../attempts/open-project.js';
import type {Repository} from '../../git/repository.js';
import {forgetJson, forgetText} from '../../report/forget.js';
import {syncWarnings} from '../../report/sharing.js';
import {findRecord, type NamedRecord} from '../../sharing/find-record.js';
import {forget} from '../../sharing/forget.js';
import {chooseRemote, defaultRemote, shownRemote} from '../../sharing/remote.js';
import {syncHistory, type SyncOutcome} from '../../sharing/sync.js';
import {shortId} from '../../store/refs/names.js';
import {Failure, messageOf, usageFailure} from '../../system/failure.js';
import {defineCommand} from '../command.js';

/** None, if none was named and the clone has none to use by default. */
function remoteIfAny(repository: Repository, named: string | undefined): string | undefined {
	const hasRemote = named !== undefined || defaultRemote(repository) !== undefined;
	return hasRemote ? chooseRemote(repository, named) : undefined;
}

async function forgetOnRemote(repository: Repository, remote: string, removal: NamedRecord): Promise<SyncOutcome> {
	try {
		return await syncHistory(repository, {
			remote, direction: 'push', removal, noVerify: true,
		});
	} catch (error) {
		const state = `Forgot ${shortId(removal.id)} here, but not yet on ${shownRemote(remote)}.`;
		throw new Failure(`${state} ${messageOf(error)}`, {
			hint: 'The next git ait push finishes it.',
			cause: error,
		});
	}
}

export default defineCommand({
	summary: 'Remove an attempt, intent or note for good, here and on the remote',
	usage: 'ID [REMOTE] [--local] [--force] [--dry-run]',
	description: `
		An attempt's record, code, transcript, checkpoints, notes and workspace go. Of an intent or a memory note, its
		record goes. No sync brings them back, and this cannot be undone. Commits that an attempt landed stay, and so
		may copies that others have made: revoke any secret that it held.
	`,
	flags: {
		local: {description: 'Leave the remote until the next git ait push'},
		force: {description: 'Go on although its workspace has edits that are in no commit'},
		'dry-run': {short: 'n', description: 'Say what would be removed, and remove nothing'},
	},
	operands: {least: 1, most: 2},
	examples: ['git ait forget 7f3kq2md', 'git ait forget 7f3kq2md upstream', 'git ait forget latest --dry-run'],
	async run({flags: {local, force, 'dry-run': dryRun}, operands: [name, namedRemote], output}) {
		if (local && namedRemote !== undefined) {
			throw usageFailure('Give either a remote or --local.');
		}

		const project = await openProject(output.note);
		const {repository, store} = project;
		const remote = local ? undefined : remoteIfAny(repository, namedRemote);
		const forgotten = await forget(project, await findRecord(store, name), {force, dryRun});
		const shouldPush = remote !== undefined && !dryRun;
		const pushed = shouldPush ? await forgetOnRemote(repository, remote, forgotten) : undefined;

		const where = remote === undefined ? 'in this clone' : `here and on ${shownRemote(remote)}`;
		const json = forgetJson(forgotten, pushed, dryRun);
		output.result(json, () => forgetText(forgotten, pushed, dryRun ? where : undefined));
		if (!pushed) {
			return 0;
		}

		for (const line of syncWarnings(pushed)) {
			output.note(line);
		}

		return pushed.rejected.length > 0 ? 1 : 0;
	},
});
