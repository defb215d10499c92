// The flags and the work of push, fetch and sync, which differ only in direction.
import process from 'node:process';
import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import type {Repository} from '../../git/repository.js';
import type {Output} from '../../report/output.js';
import {
	notLandedLine, syncJson, syncText, syncWarnings,
} from '../../report/sharing.js';
import {findRecord} from '../../sharing/find-record.js';
import {syncHistory} from '../../sharing/sync.js';
import {loadAttempts} from '../../store/lookup.js';
import {shareEvidence, unsharedEvidence} from '../../store/refs/evidence.js';
import {openStore} from '../../store/store.js';
import {usageFailure} from '../../system/failure.js';
import {printable, withoutEscapes} from '../../system/text/printable.js';
import {someOf} from '../../system/text/wording.js';
import type {Flags} from '../command.js';

export const fetchFlags = {
	transcripts: {description: 'Also conversations and command output'},
	'dry-run': {short: 'n', description: 'Say what would move, and move nothing'},
} as const satisfies Flags;

export const pushFlags = {
	...fetchFlags,
	only: {value: 'ID', repeats: true, description: 'Send this attempt, intent or note, and no other'},
	evidence: {description: 'With --only: also its screenshots, which cannot be redacted, and checks\' output'},
	'no-verify': {description: 'Skip your pre-push hook, which otherwise runs when code is sent'},
} as const satisfies Flags;

/** Git's progress includes text from the remote, so control characters are taken out, all but carriage returns. */
function showProgress(text: string): void {
	process.stderr.write(withoutEscapes(text).split('\r').map(part => printable(part)).join('\r'));
}

type SyncFlagValues = {
	transcripts: boolean;
	'dry-run': boolean;
	'no-verify'?: boolean;
	only?: string[];
	evidence?: boolean;
};

/** Puts the attempts' present evidence into their records, with which it is then sent. */
async function addEvidence({store, notify}: Project, ids: readonly string[], dryRun: boolean): Promise<void> {
	if (ids.length === 0) {
		throw usageFailure('Pictures cannot be redacted, so --evidence needs its attempts named: --only ID');
	}

	const {attempts} = await loadAttempts(store, ids.filter(id => store.records.has(id)));
	for (const attempt of attempts) {
		const names = someOf(unsharedEvidence(attempt).map(({name}) => name)) || 'nothing new';
		notify(`Evidence of ${attempt.shortId} ${dryRun ? 'that would go' : 'to go'}: ${names}`);
		if (!dryRun) {
			await shareEvidence(store, attempt);
		}
	}
}

async function findIds(repository: Repository, names: readonly string[]): Promise<string[]> {
	if (names.length === 0) {
		return [];
	}

	const store = await openStore(repository);
	const records = await Promise.all(names.map(async name => findRecord(store, name)));
	return records.map(({id}) => id);
}

/** Prints what moved, and resolves with the exit status. */
export async function syncWithRemote(
	direction: 'push' | 'fetch' | 'sync',
	remote: string | undefined,
	flags: SyncFlagValues,
	output: Output,
): Promise<number> {
	const dryRun = flags['dry-run'];
	const project = await openProject(output.note, {skipsConversations: direction === 'fetch'});
	const {repository} = project;
	const ids = await findIds(repository, flags.only ?? []);
	if (flags.evidence) {
		await addEvidence(project, ids, dryRun);
	}

	const outcome = await syncHistory(repository, {
		direction,
		remote,
		dryRun,
		choice: ids.length > 0 ? {kind: 'named', ids} : undefined,
		transcripts: flags.transcripts,
		noVerify: flags['no-verify'],
		onProgress: process.stderr.isTTY ? showProgress : undefined,
	});
	output.result(syncJson(outcome, dryRun), () => syncText(outcome, direction, dryRun));
	for (const line of syncWarnings(outcome)) {
		output.note(line);
	}

	if (ids.length === 0 && outcome.unchosen.length > 0) {
		output.note(notLandedLine(outcome));
	}

	const isNamedOneHeld = ids.length > 0 && outcome.heldBack.length > 0;
	return outcome.rejected.length > 0 || isNamedOneHeld ? 1 : 0;
}
