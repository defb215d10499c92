// The flags and the work of push, fetch and sync, which differ only in direction.
import process from 'node:process';
import {openRepository} from '../../git/repository.js';
import type {Output} from '../../report/output.js';
import {syncJson, syncText, syncWarnings} from '../../report/sharing.js';
import {syncHistory} from '../../sharing/sync.js';
import {printable, withoutEscapes} from '../../system/text/printable.js';
import type {Flags} from '../command.js';

export const fetchFlags = {
	transcripts: {description: 'Also conversations and command output'},
	'dry-run': {short: 'n', description: 'Say what would move, and move nothing'},
} as const satisfies Flags;

export const pushFlags = {
	...fetchFlags,
	'no-verify': {description: 'Skip your pre-push hook, which otherwise runs when code is sent'},
} as const satisfies Flags;

/** Git's progress includes text from the remote, so control characters are taken out, all but carriage returns. */
function showProgress(text: string): void {
	process.stderr.write(withoutEscapes(text).split('\r').map(part => printable(part)).join('\r'));
}

type SyncFlagValues = {transcripts: boolean; 'dry-run': boolean; 'no-verify'?: boolean};

/** Prints what moved, and resolves with the exit status. */
export async function syncWithRemote(
	direction: 'push' | 'fetch' | 'sync',
	remote: string | undefined,
	flags: SyncFlagValues,
	output: Output,
): Promise<number> {
	const dryRun = flags['dry-run'];
	const outcome = await syncHistory(await openRepository(), {
		direction,
		remote,
		dryRun,
		transcripts: flags.transcripts,
		noVerify: flags['no-verify'],
		onProgress: process.stderr.isTTY ? showProgress : undefined,
	});
	output.result(syncJson(outcome, dryRun), () => syncText(outcome, direction, dryRun));
	for (const line of syncWarnings(outcome)) {
		output.note(line);
	}

	return outcome.rejected.length > 0 ? 1 : 0;
}
