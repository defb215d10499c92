import {openProject} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {findRivals, rangeBetween, filesInCommon} from '../../fleet/rivals.js';
import {statePath} from '../../git/repository.js';
import {attemptJson} from '../../report/attempt-json.js';
import {diffJson, printDiff} from '../../report/diff.js';
import {comparisonText, rivalsHint} from '../../report/fleet.js';
import {evidenceOf, type Attempt} from '../../store/attempt.js';
import {readEvidence} from '../../store/refs/evidence.js';
import {usageFailure} from '../../system/failure.js';
import {defineCommand} from '../command.js';
import {pageFlags, writePage} from '../write-page.js';

async function comparisonPage({repository, store}: Project, attempts: readonly Attempt[]) {
	const {rivalsPage} = await import('../../report/html/rivals.js');
	const rivals = await Promise.all(attempts.map(async attempt => {
		const evidence = evidenceOf(attempt);
		const contents = await readEvidence(store, evidence);
		return {attempt, exhibits: evidence.map((item, index) => ({...item, content: contents[index]}))};
	}));
	return {text: rivalsPage(rivals), attempts: attempts.length, defaultFile: statePath(repository, 'compare.html')};
}

export default defineCommand({
	summary: 'Set attempts side by side, or show the diff between two',
	usage: '[ID…] [--diff | --html [--output FILE]]',
	description: `
		With one attempt or intent, compares all the attempts at that intent; with none, those at the latest
		attempt's. The web page also has their screenshots, which cannot be redacted, and the output of their checks.
	`,
	flags: {diff: {description: 'Print the diff from the first attempt\'s result to the second\'s'}, ...pageFlags},
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	examples: ['git ait compare', 'git ait compare 7f3kq2md 9c1xw4hb --diff', 'git ait compare --html'],
	async run({flags, operands, output}) {
		if (flags.html ? flags.diff : flags.output !== undefined) {
			throw usageFailure('--output goes with --html, and --diff does not.');
		}

		const project = await openProject(output.note);
		const attempts = await findRivals(project, operands);
		if (flags.html) {
			writePage(await comparisonPage(project, attempts), flags.output, output);
			return 0;
		}

		if (flags.diff && attempts.length !== 2) {
			throw usageFailure(`--diff takes two attempts, and these are ${attempts.length}; name two.`);
		}

		const range = flags.diff ? await rangeBetween(project, attempts) : undefined;
		if (output.format !== 'text') {
			output.data({
				attempts: attempts.map(attempt => attemptJson(attempt)),
				commonFiles: filesInCommon(attempts),
				diff: range ? await diffJson(project.repository, range) : null,
			});
		} else if (range) {
			return printDiff(project.repository, range, output);
		} else {
			output.print(comparisonText(attempts, output));
			output.aside(() => rivalsHint(attempts));
		}

		return 0;
	},
});
