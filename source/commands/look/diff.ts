import path from 'node:path';
import {diffRange} from '../../attempts/diff-range.js';
import {openAttempt} from '../../attempts/open-project.js';
import type {Repository} from '../../git/repository.js';
import {printDiff, diffJson} from '../../report/diff.js';
import {usageFailure} from '../../system/failure.js';
import {defineCommand} from '../command.js';
import {parseWholeNumber} from '../number-flags.js';

/** Takes `2 5` or `2..5`. */
function parseCheckpoints(operands: readonly string[]): number[] {
	const words = operands.flatMap(operand => operand.split('..'));
	const checkpoints = words.map(word => parseWholeNumber('A checkpoint', word));
	if (checkpoints.length > 2) {
		throw usageFailure('A diff compares two checkpoints at most.');
	}

	return checkpoints;
}

/** The user's paths start from the current folder, and the diff is run from the top of the checkout. */
function pathspecOf({prefix}: Repository, file: string): string {
	if (path.isAbsolute(file)) {
		return file;
	}

	return `${prefix}${file}` || '.';
}

export default defineCommand({
	summary: 'Show an attempt\'s change, or compare its checkpoints',
	usage: '[ID] [CHECKPOINT [CHECKPOINT]] [-- PATH…]',
	description: `
		With one checkpoint number, shows the change from the base up to that checkpoint; with two, the change between
		them. 0 stands for the base. In a pipe, the output is a patch that git apply takes.
	`,
	flags: {
		stat: {description: 'Show only how much each file changed'},
		'name-only': {description: 'Show only the names of changed files'},
	},
	operands: {least: 0, most: 3},
	rest: 'words',
	examples: ['git ait diff latest', 'git ait diff 7f3kq2md --stat', 'git ait diff latest 2 5 -- src/'],
	async run({flags, operands: [id = 'latest', ...numbers], rest, output}) {
		const checkpoints = parseCheckpoints(numbers);
		const {project, attempt} = await openAttempt(id, output.note);
		const {repository} = project;
		const range = await diffRange(project, attempt, checkpoints);
		const format = (['stat', 'name-only'] as const).find(name => flags[name]) ?? 'patch';
		const paths = rest.map(file => pathspecOf(repository, file));
		if (output.format === 'text') {
			return printDiff(repository, range, output, {format, paths});
		}

		output.data({id: attempt.id, ...await diffJson(repository, range, {format, paths})});
		return 0;
	},
});
