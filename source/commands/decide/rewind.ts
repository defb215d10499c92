import {rewindAttempt} from '../../attempts/recovery/rewind.js';
import {attemptJson} from '../../report/attempt-json.js';
import {changeSize} from '../../report/wording.js';
import {defineCommand} from '../command.js';
import {openAttemptToChange} from '../latest.js';
import {parseWholeNumber} from '../number-flags.js';

export default defineCommand({
	summary: 'Put an attempt back to one of its checkpoints',
	usage: 'ID CHECKPOINT',
	description: `
		Nothing is lost: the state before stays as a checkpoint, and git ait undo returns to it. Checkpoint 0 is the
		base. For a conversation in your checkout, the turns after CHECKPOINT are taken back there. Your own edits and
		HEAD stay, and nothing changes if an edit overlaps or a turn is under way.
	`,
	flags: {},
	operands: {least: 2, most: 2},
	examples: ['git ait rewind latest 3'],
	async run({operands: [id, checkpoint], output}) {
		const number = parseWholeNumber('The checkpoint', checkpoint);
		const {project, attempt: found} = await openAttemptToChange(id, output);
		const attempt = await rewindAttempt(project, found.id, number);
		const text = `${attempt.shortId} is now at checkpoint ${number}: ${changeSize(attempt)}`;
		output.result(attemptJson(attempt), () => text);
		return 0;
	},
});
