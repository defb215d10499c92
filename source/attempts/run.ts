import {anything} from '../git/refs.js';
import {createAttempt} from '../store/append.js';
import {livePath, type Attempt} from '../store/attempt.js';
import {newId} from '../store/ids.js';
import {refName, shortId} from '../store/ref-names.js';
import {makeDirectory} from '../system/files.js';
import {thisProcess} from '../system/owner.js';
import {quoteCommand} from '../system/text.js';
import {chooseLocation} from '../workspace/create.js';
import {titleFrom} from './conversation.js';
import {findLocalFiles, furnishWorkspace, workspaceFact} from './furnish.js';
import {
	describeInvocation, resolveInvocation, verifyCommand, type Asked, type Invocation,
} from './invocation.js';
import {findNamedFiles} from './named-files.js';
import type {Project} from './project.js';
import {findStartingPoint, type StartingPoint} from './starting-point.js';
import {superviseRun, type RunResult} from './supervise.js';

/** What a first run and a resumed one are both given. */
export type RunOptions = Asked & {
	/** In place of the `check` setting. */
	checks?: string[];
	/** Where the command's standard output goes. */
	stdout: NodeJS.WriteStream;
	onStart?: (attempt: Attempt, how: Pick<RunResult, 'start' | 'isResumed'>) => void;
};

export type RunRequest = RunOptions & {intent?: string; base?: string; dirty?: boolean};

async function recordStart(project: Project, request: RunRequest, invocation: Invocation, {base, isDirty}: StartingPoint): Promise<Attempt> {
	const {repository, store} = project;
	const id = newId();
	const root = chooseLocation(repository, await project.settings(), shortId(id));
	const asked = await describeInvocation(project, invocation);
	const chosen = request.intent?.trim() ? request.intent.trim() : await titleFrom(project, asked.prompt ?? '');
	const title = chosen || await titleFrom(project, quoteCommand(asked.command));
	makeDirectory(livePath(repository, id));
	return createAttempt(store, id, {
		events: [
			{
				type: 'created', data: {
					intent: {id: newId(), title}, ...asked, base, directory: repository.prefix || undefined, dirty: isDirty || undefined,
				},
			},
			{type: 'started', data: {}},
		],
		facts: {
			isOwn: true, owner: thisProcess(), workspace: workspaceFact(repository, root), foundations: [base], isUntitled: chosen === '' || undefined,
		},
		refs: [{ref: refName('code', id), to: base, from: anything}],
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

	const [start, localFiles] = await Promise.all([findStartingPoint(project, request), findLocalFiles(project)]);
	const namedFiles = await findNamedFiles(project, invocation);
	const attempt = await recordStart(project, request, invocation, start);
	request.onStart?.(attempt, {start, isResumed: false});
	return superviseRun(project, attempt, {
		...request,
		invocation: {...invocation, conversation: typeof invocation.continues === 'object' ? invocation.continues.conversation : undefined},
		start,
		isResumed: false,
		furnish: async session => furnishWorkspace(project, attempt, session, {localFiles, namedFiles}),
	});
}
