import type {Attempt} from '../../store/attempt.js';
import {turnsByRun} from '../../store/records/turns.js';
import {firstLine} from '../../system/text/printable.js';
import {quoteCommand} from '../../system/text/shell-quote.js';

/** What a resumed agent is told when nobody has given it a prompt. */
export const defaultResumePrompt = 'Continue the task from where it was left.';

const maxTitleLength = 200;

/** A title for the work that has not landed: the intent's, or after a landing what was asked for next. */
export function titleOfUnlanded(attempt: Attempt): string {
	const {events, landings, intent} = attempt;
	const landing = landings.at(-1);
	// A run that changed nothing leaves the attempt at the head that landed, and so gives no title.
	const lastAsLanded = events.findLastIndex(event =>
		event.id === landing?.event || (event.type === 'captured' && event.data.head === landing?.head));
	const later = lastAsLanded === -1 ? [] : events.slice(lastAsLanded);
	const starts = later.flatMap(event => event.type === 'started' && event.data.agent ? [event.data] : []);
	if (starts.length === 0) {
		return intent.title;
	}

	const prompts = turnsByRun(attempt).slice(-starts.length).flat().map(({prompt = ''}) => firstLine(prompt));
	const prompt = prompts.find(text => text !== '' && text !== defaultResumePrompt);
	const command = quoteCommand(starts[0]?.command ?? []);
	const isOtherCommand = starts[0]?.agent === 'shell' && command !== quoteCommand(attempt.command);
	return (prompt ?? (isOtherCommand ? firstLine(command) : intent.title)).slice(0, maxTitleLength);
}
