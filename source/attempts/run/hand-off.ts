// What a run is told besides its prompt, in the file that AIT_CONTEXT_FILE names.
import {Buffer} from 'node:buffer';
import type {Adapter} from '../../agents/adapter.js';
import {blockQuote, writeBrief, type Brief} from '../../memory/brief.js';
import {recall} from '../../memory/recall.js';
import {trustsOthers} from '../../memory/search.js';
import type {EventDraft} from '../../store/records/event-data.js';
import {messageOf} from '../../system/failure.js';
import type {Project} from '../project.js';

export type BriefIntent = {
	/** Absent if the intent is new, so that nothing was tried for it. */
	id?: string;
	title: string;
	description?: string;
	isOwn?: boolean;
};

export type BriefRequest = {
	intent: BriefIntent;
	prompt?: string;
	adapter: Adapter | undefined;
	attemptId?: string;
	/** The most attempts to add to the index of memory before searching it. */
	catchUpLimit?: number;
};

/** The part of the context budget that an intent's description may take. */
const descriptionShare = 1 / 8;

/** What earlier work has to say about a task. */
export async function briefFor(project: Project, request: BriefRequest): Promise<Brief> {
	const {intent, prompt, adapter, attemptId, catchUpLimit} = request;
	const {contextBudget} = await project.settings();
	const isTrusted = intent.isOwn === true || trustsOthers(project.repository);
	const description = isTrusted ? intent.description : undefined;
	const descriptionBudget = Math.floor(contextBudget * descriptionShare);
	const wanted = description ? `## What is wanted\n\n${blockQuote(description, descriptionBudget)}\n` : '';
	const recalled = await recall(project.store, {
		text: [intent.title, description, prompt].filter(Boolean).join('\n'),
		intentId: intent.id,
		attemptId,
		loads: adapter?.loads,
		catchUpLimit,
	});
	const bytesLeft = contextBudget - Buffer.byteLength(`${wanted}\n`);
	const {text, sources} = writeBrief(recalled, bytesLeft);
	return {text: [wanted, text].filter(Boolean).join('\n'), sources};
}

/** With no cache, a long history is indexed over several runs, the newest part first. */
const maxIndexedPerRun = 2000;

/** The brief for a run that is about to start. Memory that cannot be read never stops one. */
export async function briefRun(project: Project, request: BriefRequest): Promise<Brief> {
	try {
		return await briefFor(project, {...request, catchUpLimit: maxIndexedPerRun});
	} catch (error) {
		project.notify(`Earlier work could not be recalled: ${messageOf(error)}`);
		return {text: '', sources: []};
	}
}

export function briefedEvents(brief: Brief | undefined): EventDraft[] {
	return brief ? [{type: 'briefed', data: {sources: brief.sources}}] : [];
}
