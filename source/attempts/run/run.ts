import {anything} from '../../git/commands/refs.js';
import {chooseIntent} from '../../query/intents.js';
import {livePath, type Attempt} from '../../store/attempt.js';
import {newId} from '../../store/ids.js';
import {createAttempt, combine, type Amendment} from '../../store/records/append.js';
import type {Creation} from '../../store/records/events.js';
import {refName, shortId} from '../../store/refs/names.js';
import {makeDirectory} from '../../system/files/write.js';
import {thisProcess} from '../../system/process/owner.js';
import {quoteCommand} from '../../system/text/shell-quote.js';
import {chooseLocation} from '../../workspace/create.js';
import {titleFrom} from '../conversation/record.js';
import type {Project} from '../project.js';
import {briefRun, briefedEvents, type Errand} from './hand-off.js';
import {
	describeInvocation, resolveInvocation, verifyCommand, type Asked, type Invocation,
} from './invocation.js';
import type {Launching} from './launch-command.js';
import {findNamedFiles} from './named-files.js';
import {workspaceFact, prepareWorkspace, findLocalFiles} from './prepare-workspace.js';
import {findStartingPoint, type StartingPoint} from './starting-point.js';
import type {Limits} from './stopping.js';
import {superviseRun, type RunResult} from './supervise.js';

/** What a first run and a resumed one are both given. */
export type RunOptions = Asked & Limits & Pick<Launching, 'stdout' | 'noContext'> & {
	/** In place of the `check` setting. */
	checks?: string[];
	/** Markdown on what went wrong last time. It is handed over even with `noContext`. */
	feedback?: string;
	onStart?: (attempt: Attempt, how: Pick<RunResult, 'start' | 'isResumed'>) => void;
};

export type NamedIntent = Errand['intent'] & {id: string};

export type RunRequest = RunOptions & Pick<Creation, 'scope' | 'issue'> & {
	/** A title, an intent's id, or an intent that was chosen already. */
	intent?: string | NamedIntent;
	base?: string;
	dirty?: boolean;
	/** In place of `base` and `dirty`, for attempts that share one. */
	start?: StartingPoint;
};

/** `isNew` says that nothing can have been tried for it, and `isUntitled` that its title is only the command. */
export async function intentOf(project: Project, given: RunRequest['intent'], invocation: Invocation): Promise<{intent: NamedIntent; isNew?: boolean; isUntitled?: true}> {
	const text = typeof given === 'object' ? '' : given?.trim();
	if (typeof given === 'object' || text) {
		return {intent: typeof given === 'object' ? given : await chooseIntent(project.store, text!)};
	}

	const {prompt, command} = await describeInvocation(project, invocation);
	const title = await titleFrom(project, prompt ?? '');
	return {intent: {id: newId(), title: title || await titleFrom(project, quoteCommand(command))}, isNew: true, isUntitled: title === '' || undefined};
}

/** The event and facts with which every attempt of this clone begins. */
export const creationOf = ({repository}: Project, id: string, {intent, ...creation}: Creation): Amendment => ({
	events: [{type: 'created', data: {intent: {id: intent.id, title: intent.title}, ...creation, directory: repository.prefix || undefined}}],
	facts: {isOwn: true, foundations: [creation.base]},
	refs: [{ref: refName('code', id), to: creation.base, from: anything}],
});

export type FirstRun = {
	id: string;
	invocation: Invocation;
	start: StartingPoint;
	errand: Pick<Errand, 'intent' | 'prompt'>;
	localFiles: readonly string[];
	/** Stores the start, along with whatever comes before it. */
	record: (started: Amendment) => Promise<Attempt>;
};

/** Runs the command of an attempt that has no workspace yet. */
export async function runFirst(project: Project, options: RunOptions, {id, invocation, start, errand, localFiles, record}: FirstRun): Promise<RunResult> {
	const {repository} = project;
	const [namedFiles, brief] = await Promise.all([
		findNamedFiles(project, invocation),
		options.noContext ? undefined : briefRun(project, {...errand, adapter: invocation.adapter, attemptId: id}),
	]);
	const root = chooseLocation(repository, await project.settings(), shortId(id));
	makeDirectory(livePath(repository, id));
	const attempt = await record({events: [{type: 'started', data: {}}, ...briefedEvents(brief)], facts: {owner: thisProcess(), workspace: workspaceFact(repository, root)}});
	options.onStart?.(attempt, {start, isResumed: false});
	return superviseRun(project, attempt, {
		...options,
		invocation: {...invocation, conversation: typeof invocation.continues === 'object' ? invocation.continues.conversation : undefined},
		story: brief?.text,
		start,
		isResumed: false,
		furnish: async session => prepareWorkspace(project, attempt, session, {localFiles, namedFiles}),
	});
}

/** Runs a command as a new attempt; or, if it continues a conversation that an attempt holds, in that attempt. */
export async function runAttempt(project: Project, request: RunRequest): Promise<RunResult> {
	const invocation = await resolveInvocation(project, request);
	await verifyCommand(project, invocation.command, request.base !== undefined);
	if (invocation.continues) {
		const {continueConversation} = await import('./resume.js');
		const continued = await continueConversation(project, invocation, request);
		if (continued) {
			return continued;
		}
	}

	// The values of local files must be known before a title is cut from the prompt.
	const [start, localFiles] = await Promise.all([request.start ?? findStartingPoint(project, request), findLocalFiles(project), project.store.redactor.prepare()]);
	const {intent, isNew, isUntitled} = await intentOf(project, request.intent, invocation);
	const id = newId();
	const creation = creationOf(project, id, {
		intent, ...await describeInvocation(project, invocation), base: start.base, dirty: start.isDirty || undefined, scope: request.scope, issue: request.issue,
	});
	return runFirst(project, request, {
		id,
		invocation,
		start,
		localFiles,
		errand: {intent: isNew ? {title: isUntitled ? '' : intent.title} : intent, prompt: invocation.prompt},
		record: async started => createAttempt(project.store, id, combine(creation, started, {facts: {isUntitled}})),
	});
}
