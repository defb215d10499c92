import {openAttempt} from '../../attempts/open-project.js';
import {recoverAttempt} from '../../attempts/recovery/recover.js';
import type {Repository} from '../../git/repository.js';
import {attemptJson} from '../../report/attempt-json.js';
import {nextLine} from '../../report/next-steps.js';
import {outcomeLines} from '../../report/run-summary.js';
import type {Attempt} from '../../store/attempt.js';
import {refName, type RefKind} from '../../store/refs/names.js';
import {readAttemptRefs} from '../../store/store.js';
import {exists} from '../../system/files/read.js';
import {oneLine} from '../../system/text/printable.js';
import {keptPath} from '../../workspace/set-aside.js';
import {defineCommand} from '../command.js';

const refKinds: RefKind[] = ['record', 'localRecord', 'code', 'sharedCode', 'checkpoints', 'transcript'];

type DebugDetails = {refs: Record<string, string>; facts: Attempt['facts']};

async function readDebugDetails(repository: Repository, {id, facts}: Attempt): Promise<DebugDetails> {
	const oids = await readAttemptRefs(repository, id, refKinds);
	const refs: Record<string, string> = {};
	for (const [index, kind] of refKinds.entries()) {
		const oid = oids[index];
		if (oid) {
			refs[refName(kind, id)] = oid;
		}
	}

	return {refs, facts};
}

const debugLines = ({refs, facts}: DebugDetails) => [
	...Object.entries(refs).map(([name, oid]) => `${oid} ${name}`),
	oneLine(JSON.stringify(facts)),
];

function headline(before: Attempt, {shortId, head}: Attempt): string {
	const wasLost = before.status === 'discarded' || before.facts.owner !== undefined || before.head !== head;
	return wasLost ? `Recovered ${shortId}; its work is saved.` : `Nothing of ${shortId} needed recovering.`;
}

function setAsideLines(repository: Repository, {id, shortId}: Attempt): string[] {
	const folder = keptPath(repository, id);
	return exists(folder) ? [`Files set aside in ${oneLine(folder)} return with: git ait open ${shortId}`] : [];
}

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
		const debug = flags.debug ? await readDebugDetails(project.repository, attempt) : undefined;
		output.result({...attemptJson(attempt), debug}, () => [
			headline(found, attempt),
			...outcomeLines(attempt, output.style),
			...setAsideLines(project.repository, attempt),
			...(debug ? debugLines(debug) : []),
		].join('\n'));
		output.aside(style => nextLine(attempt, style));
		return 0;
	},
});
