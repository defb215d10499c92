// What `doctor` looks for in the history: records that cannot be read, and runs that died.
import type {Project} from '../../attempts/project.js';
import {recoverAttempt} from '../../attempts/recovery/recover.js';
import type {Attempt} from '../../store/attempt.js';
import {describeUnreadable, loadAttempts} from '../../store/lookup.js';
import type {Unreadable} from '../../store/records/record.js';
import {count} from '../../system/text/wording.js';
import {fine, type Finding} from './finding.js';

function unreadableRecord(record: Unreadable): Finding {
	const fetchAgain = [
		'Fetch it from a clone that has it whole. Its code may still be here:',
		`git for-each-ref 'refs/ait*/**/${record.id}'`,
	];
	return {
		check: 'records',
		level: 'fault',
		summary: describeUnreadable(record),
		cost: 'That attempt is left out everywhere. The others are not affected.',
		remedy: record.kind === 'newer' ? ['git ait upgrade'] : fetchAgain,
	};
}

const crashedAttempt = (project: Project, {id, shortId}: Attempt): Finding => ({
	check: 'attempts',
	level: 'warning',
	summary: `${shortId} crashed`,
	cost: 'Its edits since the last checkpoint are only in its workspace.',
	remedy: [`git ait recover ${shortId}`],
	fix: async () => recoverAttempt(project, id),
});

/** A crashed attempt that still names its process has not been saved since that process died. */
const needsRecovery = ({outcome, facts}: Attempt) => outcome === 'crashed' && facts.owner !== undefined;

export async function checkRecords(project: Project): Promise<Finding[]> {
	const {store} = project;
	const {attempts: crashed, unreadable} = await loadAttempts(store, store.records.ids(), needsRecovery);
	const records = unreadable.length === 0
		? [fine('records', `${count(store.records.size, 'attempt')}, all readable`)]
		: unreadable.map(record => unreadableRecord(record));
	return [...records, ...crashed.map(attempt => crashedAttempt(project, attempt))];
}
