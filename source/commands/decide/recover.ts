import {openAttempt} from '../../attempts/open-project.js';
import {recoverAttempt} from '../../attempts/recovery/recover.js';
import {nextLine} from '../../report/attempt-details.js';
import {attemptJson} from '../../report/attempt-json.js';
import {outcomeLines} from '../../report/run-summary.js';
import {refName, type RefKind} from '../../store/refs/names.js';
import {readAttemptRefs} from '../../store/store.js';
import {exists} from '../../system/files/read.js';
import {oneLine} from '../../system/text/printable.js';
import {keptPath} from '../../workspace/set-aside.js';
import {defineCommand} from '../command.js';

const refKinds: RefKind[] = ['record', 'localRecord', 'code', 'sharedCode', 'checkpoints', 'transcript'];

export default defineCommand({
	summary: 'Save what a crashed attempt left, or bring back a discarded one',
	usage: '[ID] [--debug]',
	description: 'If the worktree is gone too, the attempt gets its commits and its last checkpoint.',
	flags: {debug: {description: 'Also print the attempt\'s refs and local facts'}},
	operands: {least: 0, most: 1},
	examples: ['git ait recover latest', 'git ait recover 7f3kq2md --debug'],
	async run({flags, operands: [id = 'latest'], output}) {
		const {project, attempt: found} = await openAttempt(id, output.note);
		const attempt = await recoverAttempt(project, found.id);
		const oids = flags.debug ? await readAttemptRefs(project.repository, attempt.id, refKinds) : [];
		const refs = Object.fromEntries(refKinds.flatMap((kind, index) => oids[index] ? [[refName(kind, attempt.id), oids[index]]] : []));
		const kept = keptPath(project.repository, attempt.id);
		const wasLost = found.status === 'discarded' || found.facts.owner !== undefined || found.head !== attempt.head;
		output.result({...attemptJson(attempt), ...(flags.debug && {debug: {refs, facts: attempt.facts}})}, () => [
			wasLost ? `Recovered ${attempt.shortId}; its work is saved.` : `Nothing of ${attempt.shortId} needed recovering.`,
			...outcomeLines(attempt, output.style),
			...(exists(kept) ? [`Files set aside in ${oneLine(kept)} return with: git ait open ${attempt.shortId}`] : []),
			...(flags.debug ? [...Object.entries(refs).map(([name, oid]) => `${oid} ${name}`), oneLine(JSON.stringify(attempt.facts))] : []),
		].join('\n'));
		output.aside(style => nextLine(attempt, style));
		return 0;
	},
});
