import {openProject, warnOfUnreadable} from '../attempts/project.js';
import {explainCommit} from '../provenance/why.js';
import {attemptOrigin} from '../report/attempt-details.js';
import {attemptJson} from '../report/attempt-json.js';
import {shortOid} from '../report/wording.js';
import {defineCommand} from './framework/command.js';

export default defineCommand({
	summary: 'Name the attempt, intent and command behind a commit',
	usage: '[COMMIT]',
	description: 'COMMIT is HEAD unless given. A commit that no attempt made is not an error.',
	flags: {},
	operands: [0, 1],
	examples: ['git ait why HEAD', 'git ait why 3f2a91c --json'],
	async run({operands: [name = 'HEAD'], output}) {
		const project = await openProject(output.note);
		const {commit, attempts, unreadable} = await explainCommit(project.store, name);
		warnOfUnreadable(project, unreadable);
		output.result({commit, attempts: attempts.map(attempt => attemptJson(attempt))}, () => attempts.length === 0
			? `No recorded attempt made ${shortOid(commit)}.`
			: attempts.map(attempt => attemptOrigin(commit, attempt, output.style)).join('\n\n'));
		return 0;
	},
});
