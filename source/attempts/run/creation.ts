// What the record of a new attempt begins with: its intent, and the `created` event.
import {anything} from '../../git/commands/refs.js';
import {chooseIntent} from '../../query/intents.js';
import {newId} from '../../store/ids.js';
import type {Amendment} from '../../store/records/append.js';
import type {Creation} from '../../store/records/event-data.js';
import {refName} from '../../store/refs/names.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {titleFrom} from '../conversation/record.js';
import type {Project} from '../project.js';
import type {BriefIntent} from './hand-off.js';
import {describeInvocation, type Invocation} from './invocation.js';

export type NamedIntent = BriefIntent & {id: string};

type ResolvedIntent = {
	intent: NamedIntent;
	/** What to search earlier work for. It has no id if the intent is new, since nothing was tried for that. */
	intentToRecall: BriefIntent;
	/** There was no prompt, so the command stands in as the title. */
	isUntitled?: true;
};

async function newIntent(project: Project, invocation: Invocation): Promise<ResolvedIntent> {
	const {prompt, command} = await describeInvocation(project, invocation);
	const title = await titleFrom(project, prompt ?? '');
	const id = newId();
	if (title !== '') {
		return {intent: {id, title}, intentToRecall: {title}};
	}

	const standInTitle = await titleFrom(project, quoteCommand(command));
	return {intent: {id, title: standInTitle}, intentToRecall: {title: ''}, isUntitled: true};
}

/** The intent that was given, as itself or by its title or id; or else a new one, named after the prompt. */
export async function intentOf(
	project: Project,
	given: string | NamedIntent | undefined,
	invocation: Invocation,
): Promise<ResolvedIntent> {
	if (typeof given === 'object') {
		return {intent: given, intentToRecall: given};
	}

	const titleOrId = given?.trim();
	if (!titleOrId) {
		return newIntent(project, invocation);
	}

	const intent = await chooseIntent(project.store, titleOrId);
	return {intent, intentToRecall: intent};
}

/** The event and facts with which every attempt of this clone begins. */
export function creationOf({repository}: Project, id: string, {intent, ...creation}: Creation): Amendment {
	const data = {
		intent: {id: intent.id, title: intent.title},
		...creation,
		directory: repository.prefix || undefined,
	};
	return {
		events: [{type: 'created', data}],
		facts: {isOwn: true, foundations: [creation.base]},
		refs: [{ref: refName('code', id), to: creation.base, from: anything}],
	};
}
