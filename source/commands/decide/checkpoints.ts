import {describeCheckpoints} from '../../attempts/listing.js';
import {openAttempt} from '../../attempts/open-project.js';
import {fileJson} from '../../report/attempt-json.js';
import {table} from '../../report/table.js';
import {age, changeSize} from '../../report/wording.js';
import {someOf} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';

export default defineCommand({
	summary: 'List the snapshots taken of an attempt\'s worktree',
	usage: '[ID]',
	description: 'One is taken after each burst of edits. Each line says what changed since the one before. Compare them with diff, and restore one with rewind.',
	flags: {},
	operands: {least: 0, most: 1},
	examples: ['git ait checkpoints latest'],
	async run({operands: [id = 'latest'], output}) {
		const {project, attempt} = await openAttempt(id, output.note);
		const checkpoints = await describeCheckpoints(project, attempt);
		const json = checkpoints.map(({number, commit, time, reason, files, skipped}) => ({
			number, commit, time, reason, files: files.map(file => fileJson(file)), skippedFiles: skipped,
		}));
		output.result(json, () => table(checkpoints, [
			{
				title: 'N', text: ({number}) => String(number), colour: () => 'yellow', alignRight: true,
			},
			{title: 'AGE', text: ({time}) => age(time), alignRight: true},
			{title: 'WHEN', text: ({reason}) => reason},
			{title: 'CHANGE', text: checkpoint => changeSize(checkpoint)},
			{title: 'FILES', text: ({files}) => someOf(files.map(file => file.path))},
		], output));
		const skipped = [...new Set(checkpoints.flatMap(checkpoint => checkpoint.skipped))];
		if (output.format === 'text' && skipped.length > 0) {
			output.note(`Kept on disk only (too large, unreadable, or another repository): ${someOf(skipped)}`);
		}

		if (output.format === 'text') {
			output.note(checkpoints.length === 0 ? `${attempt.shortId} has no checkpoints in this clone.` : `Next: git ait diff ${attempt.shortId} N · git ait rewind ${attempt.shortId} N`);
		}

		return 0;
	},
});
