// Reads an agent's transcript into the record. Whatever goes wrong here, it never costs the code.
import path from 'node:path';
import process from 'node:process';
import type {Adapter, AgentRun} from '../../agents/adapter.js';
import {adapterNamed, listAdapters} from '../../agents/registry.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import type {Attempt} from '../../store/attempt.js';
import {livePath} from '../../store/live.js';
import {amendAttempt, type Amendment} from '../../store/records/append.js';
import type {Conversation, EventDraft} from '../../store/records/event-data.js';
import type {Facts} from '../../store/records/facts.js';
import {storeConversation} from '../../store/refs/transcript.js';
import {readSpool} from '../../store/spool.js';
import {messageOf} from '../../system/failure.js';
import {firstLine, plainOutput} from '../../system/text/printable.js';
import type {Project} from '../project.js';
import {settleTimeline} from './attribute.js';
import {Digest} from './digest.js';
import {Timeline} from './timeline.js';

const maxTitleLength = 200;
const maxRememberedConversations = 50;

/** A folder for the files that an adapter needs during one run. */
export const scratchPath = ({repository}: Project, id: string) => livePath(repository, id, 'agent');

/** Claude Code opens a conversation with these words when the user has approved a plan. Its heading comes next. */
const planOpening = /^\s*Implement the following plan:\s+(?:#+\s*(?:Plan:\s*)?)?/u;

/** An intent's title from a prompt. It is redacted before it is cut, since half a secret matches no rule. */
export async function titleFrom({store}: Pick<Project, 'store'>, text: string): Promise<string> {
	const plain = plainOutput(text.replaceAll(/\r\n?/gu, '\n')).replace(planOpening, '');
	const redacted = await store.redactor.redact(plain);
	return firstLine(redacted).slice(0, maxTitleLength);
}

export async function digestRun(
	{notify}: Project,
	adapter: Adapter,
	run: AgentRun,
	timeline?: Timeline,
): Promise<Digest> {
	const digest = new Digest(run);
	try {
		for await (const entry of adapter.read(run)) {
			digest.add(entry);
			timeline?.add(entry);
		}
	} catch (error) {
		notify(`The transcript of ${adapter.name} could not be read in full: ${messageOf(error)}`);
	}

	return digest;
}

/** Where to read one part of an attempt's conversation. A later reading of the same `part` replaces the earlier. */
type ConversationSource = {adapter: Adapter; run: AgentRun; part: string; timeline?: Timeline};

/** The conversations that the attempt holds, with these as the newest. */
function conversationsWith({facts}: Attempt, agent: string, ids: readonly string[]): Facts['conversations'] {
	const earlier = facts.conversations?.filter(({id}) => !ids.includes(id)) ?? [];
	return [...earlier, ...ids.map(id => ({agent, id}))].slice(-maxRememberedConversations);
}

/** What to store of one part of an attempt's conversation. Nothing, if no transcript was found. */
export async function conversationAmendment(
	project: Project,
	attempt: Attempt,
	{adapter, run, part, timeline}: ConversationSource,
): Promise<Amendment | undefined> {
	const {repository, store} = project;
	const {storePrompts} = await project.settings();
	const {summary, lines, conversations} = await digestRun(project, adapter, run, timeline);
	if (lines.length === 0 && conversations.length === 0 && !summary.usage) {
		return undefined;
	}

	const withoutText = {
		prompts: [], answer: undefined, commands: [], turns: summary.turns?.map(() => ({})),
	};
	const storedSummary = storePrompts ? summary : {...summary, ...withoutText};
	const data: Conversation = {part, agent: adapter.name, ...storedSummary};
	const events: EventDraft[] = [{type: 'conversation', data}];
	const facts: Facts = {conversations: conversationsWith(attempt, adapter.name, conversations)};

	const [firstPrompt] = data.prompts;
	const title = attempt.facts.isUntitled && firstPrompt ? await titleFrom(project, firstPrompt) : '';
	if (title !== '') {
		events.push({type: 'titled', data: {title}});
		facts.isUntitled = undefined;
	}

	const batch = new ObjectBatch(repository);
	return {
		events,
		facts,
		refs: storePrompts ? await storeConversation(store, batch, attempt, {part, lines}) : [],
		batch,
	};
}

/** How to read the transcript of the run that is under way, or has just ended. `output` is what it printed. */
export async function findAgentRun(project: Project, attempt: Attempt, output: string) {
	const {workspace: root, facts: {agentRun}} = attempt;
	const adapter = agentRun && adapterNamed(listAdapters(await project.settings()), agentRun.agent);
	if (!agentRun || !root || !adapter) {
		return undefined;
	}

	const {part, notes, since, directory} = agentRun;
	const run: AgentRun = {
		root,
		notes,
		since,
		directory: path.resolve(root, directory),
		scratch: scratchPath(project, attempt.id),
		environment: process.env,
		output,
	};
	return {adapter, run, part};
}

/**
Records the conversation of the run that has just ended or crashed. This comes before the capture, since the first
prompt may become the intent's title, and that is the message of the captured commit.
*/
export async function recordConversation(project: Project, attempt: Attempt): Promise<Attempt> {
	const {repository, store, notify} = project;
	const {workspace: root, facts: {agentRun}} = attempt;
	if (!agentRun || !root) {
		return attempt;
	}

	try {
		const found = await findAgentRun(project, attempt, plainOutput(readSpool(livePath(repository, attempt.id))));
		const timeline = new Timeline(path.resolve(root, agentRun.directory));
		const amendment = found && await conversationAmendment(project, attempt, {...found, timeline});
		const recorded = await amendAttempt(store, attempt, {
			...amendment,
			facts: {...amendment?.facts, agentRun: undefined},
		});
		await settleTimeline(project, recorded, timeline, agentRun.since);
		return recorded;
	} catch (error) {
		notify(`The conversation could not be recorded: ${messageOf(error)}`);
		return attempt;
	}
}
