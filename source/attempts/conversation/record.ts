// Reads an agent's transcript into the record. Whatever goes wrong here, it never costs the code.
import path from 'node:path';
import process from 'node:process';
import type {Adapter, AgentRun} from '../../agents/adapter.js';
import {adapterNamed, listAdapters} from '../../agents/registry.js';
import {ObjectBatch} from '../../git/objects/batch.js';
import {livePath, type Attempt} from '../../store/attempt.js';
import {amendAttempt, type Amendment} from '../../store/records/append.js';
import type {Conversation, EventDraft} from '../../store/records/events.js';
import {storeConversation} from '../../store/refs/transcript.js';
import {readSpool} from '../../store/spool.js';
import {messageOf} from '../../system/failure.js';
import {firstLine, plainOutput} from '../../system/text/printable.js';
import type {Project} from '../project.js';
import {Digest} from './digest.js';

/** A folder for the files that an adapter needs during one run. */
export const scratchPath = ({repository}: Project, id: string) => livePath(repository, id, 'agent');

/** An intent's title from a prompt. It is redacted before it is cut, since half a secret matches no rule. */
export async function titleFrom({store}: Project, text: string): Promise<string> {
	return firstLine(await store.redactor.redact(plainOutput(text.replaceAll(/\r\n?/gu, '\n')))).slice(0, 200);
}

export async function digestRun({notify}: Project, adapter: Adapter, run: AgentRun): Promise<Digest> {
	const digest = new Digest(run);
	try {
		for await (const entry of adapter.read(run)) {
			digest.add(entry);
		}
	} catch (error) {
		notify(`The transcript of ${adapter.name} could not be read in full: ${messageOf(error)}`);
	}

	return digest;
}

export type Source = {adapter: Adapter; run: AgentRun; part: string};

/** What to store of one part of an attempt's conversation. Nothing, if no transcript was found. */
export async function conversationAmendment(project: Project, attempt: Attempt, {adapter, run, part}: Source): Promise<Amendment | undefined> {
	const {repository, store} = project;
	const {storePrompts} = await project.settings();
	const digest = await digestRun(project, adapter, run);
	const {summary, lines, conversations} = digest;
	if (lines.length + conversations.length === 0 && !summary.usage) {
		return undefined;
	}

	const data: Conversation = {
		part, agent: adapter.name, ...summary, ...(storePrompts ? {} : {prompts: [], answer: undefined, commands: []}),
	};
	const title = attempt.facts.isUntitled && data.prompts[0] ? await titleFrom(project, data.prompts[0]) : '';
	const titled: EventDraft[] = title === '' ? [] : [{type: 'titled', data: {title}}];
	const earlier = attempt.facts.conversations?.filter(({id}) => !conversations.includes(id)) ?? [];
	const batch = new ObjectBatch(repository);
	return {
		events: [{type: 'conversation', data}, ...titled],
		facts: {conversations: [...earlier, ...conversations.map(id => ({agent: adapter.name, id}))].slice(-50), ...(title !== '' && {isUntitled: undefined})},
		refs: storePrompts ? await storeConversation(store, batch, attempt, {part, lines}) : [],
		batch,
	};
}

/** Records the conversation of the run that has just ended or crashed. It comes first, since it may name the commit. */
export async function recordConversation(project: Project, attempt: Attempt): Promise<Attempt> {
	const {repository, store, notify} = project;
	const {workspace: root, facts: {agentRun}} = attempt;
	if (!agentRun || !root) {
		return attempt;
	}

	try {
		const {agent, part, notes, since, directory} = agentRun;
		const adapter = adapterNamed(listAdapters(await project.settings()), agent);
		const output = plainOutput(readSpool(livePath(repository, attempt.id)));
		const run: AgentRun = {
			root, notes, since, directory: path.resolve(root, directory), scratch: scratchPath(project, attempt.id), environment: process.env, output,
		};
		const amendment = adapter && await conversationAmendment(project, attempt, {adapter, run, part});
		return await amendAttempt(store, attempt, {...amendment, facts: {...amendment?.facts, agentRun: undefined}});
	} catch (error) {
		notify(`The conversation could not be recorded: ${messageOf(error)}`);
		return attempt;
	}
}
