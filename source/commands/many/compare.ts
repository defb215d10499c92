import {openProject} from '../../attempts/open-project.js';
import {findRivals, rangeBetween, filesInCommon} from '../../fleet/rivals.js';
import {attemptJson} from '../../report/attempt-json.js';
import {diffJson, printDiff} from '../../report/diff.js';
import {comparisonText, rivalsHint} from '../../report/fleet.js';
import {usageFailure} from '../../system/failure.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'Set attempts side by side, or show the diff between two',
	usage: '[ID…] [--diff]',
	description: `
		With one attempt or intent, compares all the attempts at that intent; with none, those at the latest
		attempt's.
	`,
	flags: {diff: {description: 'Print the diff from the first attempt\'s result to the second\'s'}},
	operands: {least: 0, most: Number.POSITIVE_INFINITY},
	examples: ['git ait compare', 'git ait compare 7f3kq2md 9c1xw4hb --diff'],
	async run({flags, operands, output}) {
		const project = await openProject(output.note);
		const attempts = await findRivals(project, operands);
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
