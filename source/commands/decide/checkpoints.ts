import {describeCheckpoints} from '../../attempts/listing.js';
import {openAttempt} from '../../attempts/open-project.js';
import {fileJson} from '../../report/attempt-json.js';
import type {Output} from '../../report/output.js';
import {table, type Column} from '../../report/table.js';
import {age, changeSize} from '../../report/wording.js';
import {someOf} from '../../system/text/wording.js';
import {defineCommand} from '../command.js';

type Checkpoint = Awaited<ReturnType<typeof describeCheckpoints>>[number];

const checkpointJson = ({number, commit, time, reason, files, skipped}: Checkpoint) => ({
	number, commit, time, reason, files: files.map(file => fileJson(file)), skippedFiles: skipped,
});

const columns: Array<Column<Checkpoint>> = [
	{
		title: 'N', text: ({number}) => String(number), colour: () => 'yellow', alignRight: true,
	},
	{title: 'AGE', text: ({time}) => age(time), alignRight: true},
	{title: 'WHEN', text: ({reason}) => reason},
	{title: 'CHANGE', text: checkpoint => changeSize(checkpoint)},
	{title: 'FILES', text: ({files}) => someOf(files.map(file => file.path))},
];

function printHints(shortId: string, checkpoints: readonly Checkpoint[], output: Output): void {
	if (checkpoints.length === 0) {
		output.note(`${shortId} has no checkpoints in this clone.`);
		return;
	}

	const skipped = [...new Set(checkpoints.flatMap(checkpoint => checkpoint.skipped))];
	if (skipped.length > 0) {
		output.note(`Kept on disk only (too large, unreadable, or another repository): ${someOf(skipped)}`);
	}

	output.note(`Next: git ait diff ${shortId} N · git ait rewind ${shortId} N`);
}

export default defineCommand({
	summary: 'List the snapshots taken of an attempt\'s worktree',
	usage: '[ID]',
	description: `
		One is taken after each burst of edits. Each line says what changed since the one before. Compare them with
		diff, and restore one with rewind.
	`,
	flags: {},
	operands: {least: 0, most: 1},
	examples: ['git ait checkpoints latest'],
	async run({operands: [id = 'latest'], output}) {
		const {project, attempt} = await openAttempt(id, output.note);
		const checkpoints = await describeCheckpoints(project, attempt);
		const json = checkpoints.map(checkpoint => checkpointJson(checkpoint));
		output.result(json, () => table(checkpoints, columns, output));
		if (output.format === 'text') {
			printHints(attempt.shortId, checkpoints, output);
		}

		return 0;
	},
});
