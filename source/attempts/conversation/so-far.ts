// The conversation of a run that is under way. It is read from the agent's transcript, and nothing of it is stored.
import {toAttempt, type Attempt} from '../../store/attempt.js';
import {formatNewEvents} from '../../store/records/append.js';
import {payloadSchemas} from '../../store/records/event-data.js';
import {parseEvent} from '../../store/records/events.js';
import {readConversation, redactLines, type Line} from '../../store/refs/transcript.js';
import type {Project} from '../project.js';
import {digestRun, findAgentRun} from './record.js';

type SoFar = {attempt: Attempt; lines: Line[]};

/** The attempt as if its run had just been recorded, and its whole conversation. It must not be amended. */
export async function conversationSoFar(project: Project, attempt: Attempt): Promise<SoFar> {
	const {repository, store} = project;
	const stored = await readConversation(store, attempt);
	// Looking at an attempt must work with broken settings.
	const settings = attempt.isLive ? await project.settings().catch(() => undefined) : undefined;
	const found = settings?.storePrompts ? await findAgentRun(project, attempt, '') : undefined;
	const digest = found && await digestRun(project, found.adapter, found.run);
	if (!found || !digest?.lines.length) {
		return {attempt, lines: stored};
	}

	const data = {part: found.part, agent: found.adapter.name, ...digest.summary};
	const draft = {type: 'conversation', data, schema: payloadSchemas.conversation};
	const added = await formatNewEvents(store, [draft], attempt.events);
	const {id, tips, facts, events} = attempt;
	return {
		attempt: toAttempt(repository, {
			id, tips, facts, events: [...events, ...added.map(line => parseEvent(line))],
		}),
		lines: [...stored, ...await redactLines(store, digest.lines)],
	};
}
