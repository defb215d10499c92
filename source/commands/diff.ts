import path from 'node:path';
import {buffer} from 'node:stream/consumers';
import {diffRange} from '../attempts/diff-range.js';
import {openAttempt} from '../attempts/project.js';
import {changedFiles, streamDiff} from '../git/diff.js';
import {fileJson} from '../report/attempt-json.js';
import {printDiff} from '../report/diff.js';
import {decodeBytes} from '../system/bytes.js';
import {usageFailure} from '../system/failure.js';
import {wholeNumber} from './framework/arguments.js';
import {defineCommand} from './framework/command.js';

export default defineCommand({
	summary: 'Show an attempt\'s change, or compare its checkpoints',
	usage: '[ID] [CHECKPOINT [CHECKPOINT]] [-- PATH…]',
	description: 'With one checkpoint number, shows the change from the base up to that checkpoint; with two, the change between them. 0 stands for the base. In a pipe, the output is a patch that git apply takes.',
	flags: {
		stat: {description: 'Show only how much each file changed'},
		'name-only': {description: 'Show only the names of changed files'},
	},
	operands: [0, 3],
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
		const diff = streamDiff(repository, range, {format, paths, binary: !output.isTerminal});
		if (output.format === 'text') {
			await printDiff(diff.output, output);
			if (range.from === range.to) {
				output.note('No changes.');
			}
		} else {
			const [patch, files] = await Promise.all([buffer(diff.output), changedFiles(repository, range.from, range.to, paths)]);
			output.data({
				id: attempt.id, ...range, files: files.map(file => fileJson(file)), patch: decodeBytes(patch),
			});
		}

		return await diff.exitCode === 0 || output.isClosed() ? 0 : 1;
	},
});
