import {openAttempt} from '../attempts/project.js';
import {readOutput} from '../store/transcript.js';
import {printable} from '../system/text.js';
import {defineCommand} from './framework/command.js';

export default defineCommand({
	summary: 'Print what an attempt\'s command printed',
	usage: '[ID]',
	description: 'The output is plain text, with secrets redacted. Of a long one, the first 512 KB and at least the last 500 KB are kept.',
	flags: {},
	operands: [0, 1],
	examples: ['git ait logs latest', 'git ait logs 7f3kq2md | grep -i error'],
	async run({operands: [id = 'latest'], output}) {
		const {project, attempt} = await openAttempt(id, output.note);
		const text = await readOutput(project.store, attempt);
		output.result({id: attempt.id, output: text ?? null}, () => printable(text ?? '').replace(/\n$/u, ''));
		if (!text && output.format === 'text') {
			output.note(text === undefined ? `The output of ${attempt.shortId} is only in the clone that ran it.` : `${attempt.shortId} printed nothing.`);
		}

		return 0;
	},
});
