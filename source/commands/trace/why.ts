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

const maxLineDigits = 9;

function matchLocation(pattern: RegExp, text: string): {file: string; line: string} | undefined {
	const {file, line} = pattern.exec(text)?.groups ?? {};
	return file === undefined || line === undefined ? undefined : {file, line};
}

/** Takes `FILE:LINE`, and the `FILE:LINE:COLUMN` that compilers print. `:/TEXT` is git's search for a commit. */
function parseLocation(repository: Repository, name: string): {file: string; line: number} | undefined {
	const plain = matchLocation(/^(?<file>.+):(?<line>\d+):?$/su, name);
	if (!plain || name.startsWith(':/')) {
		return undefined;
	}

	// `a:1:2` is line 2 of a file called `a:1`, if there is one.
	const withColumn = matchLocation(/^(?<file>.+):(?<line>\d+):\d+:?$/su, name);
	const {file, line} = withColumn && !exists(absolutePath(repository, plain.file)) ? withColumn : plain;
	if (Number(line) === 0 || line.length > maxLineDigits) {
		throw usageFailure(`No file has a line ${line}; lines are counted from 1.`);
	}

	return {file, line: Number(line)};
}

export default defineCommand({
	summary: 'Name the attempt, intent and prompt behind a commit or a line',
	usage: '[COMMIT | FILE:LINE [REVISION]]',
	description: `
		Also lists the other attempts at the same intent that were not applied. COMMIT is HEAD unless given. A line is
		counted in your checkout, or in REVISION. A commit or line that no attempt made is not an error.
	`,
	flags: {},
	operands: {least: 0, most: 2},
	examples: ['git ait why HEAD', 'git ait why src/auth.ts:42', 'git ait why 3f2a91c --json'],
	async run({operands: [name = 'HEAD', revision], output}) {
		const project = await openProject(output.note);
		const location = parseLocation(project.repository, name);
		if (!location && revision !== undefined) {
			throw usageFailure(`Unexpected "${oneLine(revision)}"; name one commit, or a line as FILE:LINE.`);
		}

		const explanation = location
			? await explainLine(project.store, {...location, revision})
			: await explainCommit(project.store, name);
		warnOfUnreadable(project, explanation.unreadable);
		output.aside(() => blameWarnings(explanation));
		output.result(explanationJson(explanation), () => explanationText(explanation, output.style));
		return 0;
	},
});
