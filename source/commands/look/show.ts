import process from 'node:process';
import {openAttempt} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {attemptDetails} from '../../report/attempt-details.js';
import {attemptJson} from '../../report/attempt-json.js';
import type {Output} from '../../report/output.js';
import {printPaged} from '../../report/pager.js';
import {evidenceOf, type Attempt} from '../../store/attempt.js';
import {Failure, usageFailure} from '../../system/failure.js';
import {oneLine, printable} from '../../system/text/printable.js';
import {someOf} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';

async function withConversationSoFar(project: Project, running: Attempt): Promise<Attempt> {
	const {conversationSoFar} = await import('../../attempts/conversation/so-far.js');
	const {attempt} = await conversationSoFar(project, running);
	return attempt;
}

/** Of several with that name, the newest. */
async function printEvidence({store}: Project, attempt: Attempt, name: string, output: Output): Promise<void> {
	const evidence = evidenceOf(attempt);
	const item = evidence.findLast(candidate => candidate.name === name);
	const {readEvidence} = await import('../../store/refs/evidence.js');
	const [content] = item ? await readEvidence(store, [item]) : [];
	if (!item || !content) {
		const names = [...new Set(evidence.map(candidate => candidate.name))];
		const hint = names.length > 0 ? `It has: ${someOf(names)}` : undefined;
		throw new Failure(`${attempt.shortId} has no evidence called "${oneLine(name)}" in this clone.`, {hint});
	}

	if (item.kind === 'check') {
		output.print(printable(content.toString().trimEnd()));
	} else if (output.isTerminal) {
		throw usageFailure('That is a picture; send it to a file with >, or see git ait compare --html.');
	} else {
		process.stdout.write(content);
	}
}

export default defineCommand({
	summary: 'Show what an attempt was asked, what it did, and where it stands',
	usage: '[ID] [--evidence NAME]',
	description: `
		ID is a full id, its last 4 or more characters, a name given with run --name, or latest (the default): the
		attempt most recently started in this clone.
	`,
	flags: {evidence: {value: 'NAME', description: 'Print this screenshot, or the output of this check'}},
	operands: {least: 0, most: 1},
	examples: ['git ait show latest', 'git ait show 7f3kq2md --json'],
	async run({flags, operands: [id = 'latest'], output}) {
		const {project, attempt: found} = await openAttempt(id, output.note);
		if (flags.evidence !== undefined) {
			await printEvidence(project, found, flags.evidence, output);
			return 0;
		}

		const attempt = found.isLive ? await withConversationSoFar(project, found) : found;
		if (output.format === 'text') {
			await printPaged(project.repository, 'show', output, style => attemptDetails(attempt, style));
		} else {
			output.data(attemptJson(attempt));
		}

		return 0;
	},
});
