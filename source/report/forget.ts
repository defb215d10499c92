import type {Forgotten} from '../sharing/forget.js';
import type {SyncOutcome} from '../sharing/sync.js';
import {shortId} from '../store/refs/names.js';
import {oneLine} from '../system/text/printable.js';
import {count, someOf} from '../system/text/wording.js';
import {syncJson} from './sharing.js';

const partsByKind = {
	attempt: 'its record, code, transcript, checkpoints and workspace',
	intent: 'its title, description and tags',
	memory: 'its text',
};

const nounByKind = {attempt: '', intent: 'intent ', memory: 'note '};

export const forgetJson = (
	{kind, id, landed, keptFiles, attempts}: Forgotten,
	outcome: SyncOutcome | undefined,
	dryRun: boolean,
) => ({
	kind,
	id,
	shortId: shortId(id),
	dryRun,
	landed,
	keptFiles,
	attempts,
	remote: outcome ? syncJson(outcome, dryRun) : null,
});

function whereForgotten(outcome: SyncOutcome | undefined): string {
	if (!outcome || outcome.rejected.length > 0) {
		return 'in this clone';
	}

	return outcome.sent.length > 0 ? `here and on ${outcome.remote}` : `here; ${outcome.remote} has nothing of it`;
}

/** `intended` is given only for a dry run, and says where the record would be forgotten. */
export function forgetText(
	{kind, id, landed, keptFiles, attempts}: Forgotten,
	outcome: SyncOutcome | undefined,
	intended: string | undefined,
): string {
	const name = nounByKind[kind] + shortId(id);
	const headline = intended === undefined
		? `Forgot ${name} ${whereForgotten(outcome)}.`
		: `Would forget ${name} ${intended}: ${partsByKind[kind]}.`;
	const lines = [headline];
	if (landed.length > 0) {
		const verb = landed.length === 1 ? 'stays' : 'stay';
		lines.push(`The ${count(landed.length, 'commit')} that it landed ${verb} in your branch.`);
	}

	if (attempts.length > 0) {
		const names = someOf(attempts.map(attempt => shortId(attempt)));
		lines.push(`Its attempts stay, and repeat its title until you forget them too: ${names}`);
	}

	lines.push(...keptFiles.map(folder => `Files that no commit held stay in ${oneLine(folder)}`));
	if (outcome && outcome.sent.length > 0) {
		lines.push('Other clones drop it when they next sync. If it held a secret, revoke that.');
	}

	return lines.join('\n');
}
