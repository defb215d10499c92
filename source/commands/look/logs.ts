import process from 'node:process';
import {conversationSoFar} from '../../attempts/conversation/so-far.js';
import {openAttempt} from '../../attempts/open-project.js';
import type {Project} from '../../attempts/project.js';
import {editsOfAttempt} from '../../provenance/attribution.js';
import {conversationLines, recordedLines} from '../../report/conversation.js';
import type {Output} from '../../report/output.js';
import {printPaged} from '../../report/pager.js';
import type {Style} from '../../report/style.js';
import {describeTurns, type TurnWithFiles} from '../../report/turns.js';
import type {Attempt} from '../../store/attempt.js';
import {readEdits} from '../../store/records/edits.js';
import {readOutput, type Line} from '../../store/refs/transcript.js';
import {printable} from '../../system/text/printable.js';
import {defineCommand} from '../command.js';

const tailLineCount = 12;

/** An agent's own screen repeats the conversation, so only its end is shown, where an error would be. */
function logLines(conversation: readonly Line[], turns: TurnWithFiles[], printed: string, style: Style): string[] {
	const lines = printed === '' ? [] : printable(printed).replace(/\n$/u, '').split('\n');
	if (conversation.length === 0) {
		return lines;
	}

	const nonBlank = lines.filter(line => line.trim() !== '');
	if (nonBlank.length === 0) {
		return conversationLines(conversation, turns, style);
	}

	const isCut = nonBlank.length > tailLineCount;
	const title = isCut ? `Output, last ${tailLineCount} lines (--output shows all)` : 'Output';
	const tail = nonBlank.slice(-tailLineCount).map(line => `  ${line}`);
	return [...conversationLines(conversation, turns, style), '', style('bold', title), ...tail];
}

const turnJson = ({number, prompt, answer, files, isTakenBack}: TurnWithFiles) => ({
	turn: number, prompt: prompt ?? null, answer: answer ?? null, files, takenBack: isTakenBack,
});

/** Waits for the run to end. Resolves with the attempt if its log is still to be printed. */
async function follow(project: Project, attempt: Attempt, output: Output): Promise<Attempt | undefined> {
	const [{followOutput}, {waitFor}] = await Promise.all([
		import('../../fleet/background/follow.js'),
		import('../../fleet/background/waiting.js'),
	]);
	await project.settings();
	if (attempt.isLive && output.format === 'text') {
		const wasPrinted = await followOutput(project, attempt, text => {
			process.stdout.write(printable(text));
			return !output.isClosed();
		});
		if (wasPrinted) {
			return undefined;
		}
	}

	return waitFor(project, attempt);
}

export default defineCommand({
	summary: 'Print an attempt\'s conversation, and what its command printed',
	usage: '[ID] [--output] [--follow]',
	description: `
		All of it is plain text, with secrets redacted. An agent's screen is shown as a terminal showed it. Of a long
		output, the first 512 KB and at least the last 500 KB are kept.
	`,
	flags: {
		output: {description: 'Print only the command\'s output, in full'},
		follow: {short: 'f', description: 'Print the output as it comes, until the run ends'},
	},
	operands: {least: 0, most: 1},
	examples: ['git ait logs latest', 'git ait logs 7f3kq2md --output | grep -i error', 'git ait logs -f latest'],
	async run({flags, operands: [id = 'latest'], output}) {
		const {project, attempt: found} = await openAttempt(id, output.note);
		const {store, repository} = project;
		const followed = flags.follow ? await follow(project, found, output) : found;
		if (!followed) {
			return 0;
		}

		const {attempt, lines} = await conversationSoFar(project, followed);
		const text = await readOutput(store, attempt);
		const conversation = text === undefined ? recordedLines(attempt) : lines;
		const edits = await (attempt.facts.inPlace
			? readEdits(repository, attempt)
			: editsOfAttempt(repository, attempt));
		const turns = describeTurns(attempt, conversation, edits);
		if (output.format !== 'text') {
			output.data({
				id: attempt.id, output: text ?? null, conversation, turns: turns.map(turn => turnJson(turn)),
			});
			return 0;
		}

		const shown = flags.output || flags.follow ? [] : conversation;
		await printPaged(repository, 'log', output, style => logLines(shown, turns, text ?? '', style).join('\n'));
		if (text === undefined) {
			output.note(`The output of ${attempt.shortId} is only in the clone that ran it.`);
		} else if (text === '' && shown.length === 0) {
			output.note(`${attempt.shortId} printed nothing.`);
		}

		return 0;
	},
});
