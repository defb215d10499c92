// What a run is told besides its prompt, in the file that AIT_CONTEXT_FILE names.
import {Buffer} from 'node:buffer';
import type {Adapter} from '../../agents/adapter.js';
import {blockQuote, writeBrief, type Brief} from '../../memory/brief.js';
import {recall} from '../../memory/recall.js';
import {trustsOthers} from '../../memory/search.js';
import type {EventDraft} from '../../store/records/events.js';
import {messageOf} from '../../system/failure.js';
import type {Project} from '../project.js';

export type Errand = {
	/** Without an `id` it is new, and nothing was tried for it. */
	intent: {id?: string; title: string; description?: string; isOwn?: boolean};
	prompt?: string;
	adapter: Adapter | undefined;
	attemptId?: string;
	catchUpLimit?: number;
};

/** What earlier work has to say about a task. */
export async function briefFor(project: Project, {intent, prompt, adapter, attemptId, catchUpLimit}: Errand): Promise<Brief> {
	const {contextBudget} = await project.settings();
	const description = intent.isOwn === true || trustsOthers(project.repository) ? intent.description : undefined;
	const wanted = description ? `## What is wanted\n\n${blockQuote(description, Math.floor(contextBudget / 8))}\n` : '';
	const recalled = await recall(project.store, {
		text: [intent.title, description, prompt].filter(Boolean).join('\n'), intentId: intent.id, attemptId, loads: adapter?.loads, catchUpLimit,
	});
	const {text, sources} = writeBrief(recalled, contextBudget - Buffer.byteLength(wanted) - 1);
	return {text: [wanted, text].filter(Boolean).join('\n'), sources};
}

/** With no cache, a long history is indexed over several runs, the newest part first. */
const mostIndexedPerRun = 2000;

/** The brief for a run that is about to start. Memory that cannot be read never stops one. */
export async function briefRun(project: Project, errand: Errand): Promise<Brief> {
	try {
		return await briefFor(project, {...errand, catchUpLimit: mostIndexedPerRun});
	} catch (error) {
		project.notify(`Earlier work could not be recalled: ${messageOf(error)}`);
		return {text: '', sources: []};
	}
}

export const briefedEvents = (brief: Brief | undefined): EventDraft[] => brief ? [{type: 'briefed', data: {sources: brief.sources}}] : [];
