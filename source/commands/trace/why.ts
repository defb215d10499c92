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
import {parsePullNumber} from '../pull-flags.js';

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

/** Takes `A..B` and `A...B`. An end that is left out is HEAD, as in git. */
function parseRange(name: string): [string, string] | undefined {
	const {from, to} = /^(?<from>(?:[^:]*?[^./:])?)\.{2,3}(?<to>(?:[^./:][^:]*)?)$/su.exec(name)?.groups ?? {};
	return from === undefined || to === undefined || from + to === '' ? undefined : [from || 'HEAD', to || 'HEAD'];
}

export default defineCommand({
	summary: 'Name the attempt, intent and prompt behind a commit, a line or a range',
	usage: '[COMMIT | FILE:LINE [REVISION] | BASE..HEAD [--post]]',
	description: `
		Also lists the other attempts at the same intent that were not applied. COMMIT is HEAD unless given. A line is
		counted in your checkout, or in REVISION. A commit or line that no attempt made is not an error.

		A range is summed up: the share of its added lines by agent, each attempt's prompts, checks and cost, and which
		files to read. --format markdown is for a pull request, and holds only what push would send.
	`,
	flags: {
		post: {description: 'Keep the Markdown as one comment on the range\'s pull request'},
		pr: {value: 'N', description: 'The pull request to post on; with no range, the one to sum up'},
	},
	formats: {text: 'text', markdown: 'text'},
	operands: {least: 0, most: 2},
	examples: [
		'git ait why HEAD',
		'git ait why src/auth.ts:42',
		'git ait why 3f2a91c --json',
		'git ait why main..HEAD --format markdown',
		'git ait why --pr 42 --post',
	],
	async run({flags, operands, formatName, output}) {
		const [name = 'HEAD', revision] = operands;
		const project = await openProject(output.note);
		const ends = parseRange(name);
		const isMarkdown = formatName === 'markdown';
		if (ends !== undefined || flags.post || flags.pr !== undefined || isMarkdown) {
			if (operands.length > (ends ? 1 : 0)) {
				throw usageFailure('Name one range, such as main..HEAD. --post, --pr and Markdown go only with that.');
			}

			const number = flags.pr === undefined ? undefined : parsePullNumber(flags.pr);
			const {explainRange} = await import('./why-range.js');
			await explainRange(project, {
				ends, number, isMarkdown, shouldPost: flags.post,
			}, output);
			return 0;
		}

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
