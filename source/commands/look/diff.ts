import path from 'node:path';
import {diffRange} from '../../attempts/diff-range.js';
import {openAttempt} from '../../attempts/open-project.js';
import {printDiff, diffJson} from '../../report/diff.js';
import {usageFailure} from '../../system/failure.js';
import {defineCommand} from '../command.js';
import {wholeNumber} from '../values.js';

export default defineCommand({
	summary: 'Show an attempt\'s change, or compare its checkpoints',
	usage: '[ID] [CHECKPOINT [CHECKPOINT]] [-- PATH…]',
	description: 'With one checkpoint number, shows the change from the base up to that checkpoint; with two, the change between them. 0 stands for the base. In a pipe, the output is a patch that git apply takes.',
	flags: {
		stat: {description: 'Show only how much each file changed'},
		'name-only': {description: 'Show only the names of changed files'},
	},
	operands: {least: 0, most: 3},
	rest: 'words',
	examples: ['git ait diff latest', 'git ait diff 7f3kq2md --stat', 'git ait diff latest 2 5 -- src/'],
	async run({flags, operands: [id = 'latest', ...numbers], rest, output}) {
		const checkpoints = numbers.flatMap(number => number.split('..')).map(number => wholeNumber('A checkpoint', number));
		if (checkpoints.length > 2) {
			throw usageFailure('A diff compares two checkpoints at most.');
		}

		const {project, attempt} = await openAttempt(id, output.note);
		const {repository} = project;
		const range = await diffRange(project, attempt, checkpoints);
		const format = (['stat', 'name-only'] as const).find(name => flags[name]) ?? 'patch';
		const paths = rest.map(file => path.isAbsolute(file) ? file : repository.prefix + file || '.');
		if (output.format === 'text') {
			return printDiff(repository, range, output, {format, paths});
		}

		output.data({id: attempt.id, ...await diffJson(repository, range, {format, paths})});
		return 0;
	},
});
