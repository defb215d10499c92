import {openProject} from '../../attempts/open-project.js';
import {warnOfUnreadable} from '../../attempts/project.js';
import type {Repository} from '../../git/repository.js';
import {absolutePath} from '../../provenance/blame.js';
import {explainCommit, explainLine} from '../../provenance/why.js';
import {blameWarnings} from '../../report/blame.js';
import {explanationJson, explanationText} from '../../report/why.js';
import {usageFailure} from '../../system/failure.js';
import {exists} from '../../system/files/read.js';
import {oneLine} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';

/** Takes `FILE:LINE`, and the `FILE:LINE:COLUMN` that compilers print. `:/TEXT` is git's search for a commit. */
function parseLocation(repository: Repository, name: string): {file: string; line: number} | undefined {
	const [last, first] = [/^(.+):(\d+):?$/su, /^(.+):(\d+):\d+:?$/su].map(pattern => pattern.exec(name));
	if (!last || name.startsWith(':/')) {
		return undefined;
	}

	const [, file = '', line = ''] = first && !exists(absolutePath(repository, last[1]!)) ? first : last;
	if (Number(line) === 0 || line.length > 9) {
		throw usageFailure(`No file has a line ${line}; lines are counted from 1.`);
	}

	return {file, line: Number(line)};
}

export default defineCommand({
	summary: 'Name the attempt, intent and prompt behind a commit or a line',
	usage: '[COMMIT | FILE:LINE [REVISION]]',
	description: 'Also lists the other attempts at the same intent that were not applied. COMMIT is HEAD unless given. A line is counted in your checkout, or in REVISION. A commit or line that no attempt made is not an error.',
	flags: {},
	operands: {least: 0, most: 2},
	examples: ['git ait why HEAD', 'git ait why src/auth.ts:42', 'git ait why 3f2a91c --json'],
	async run({operands: [name = 'HEAD', revision], output}) {
		const project = await openProject(output.note);
		const location = parseLocation(project.repository, name);
		if (!location && revision !== undefined) {
			throw usageFailure(`Unexpected "${oneLine(revision)}"; name one commit, or a line as FILE:LINE.`);
		}

		const explanation = await (location ? explainLine(project.store, {...location, revision}) : explainCommit(project.store, name));
		warnOfUnreadable(project, explanation.unreadable);
		output.aside(() => blameWarnings(explanation));
		output.result(explanationJson(explanation), () => explanationText(explanation, output.style));
		return 0;
	},
});
