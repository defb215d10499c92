// For a clone that was set up before conversations were recorded in place, until `init` is run again: the post-commit
// hook records an agent's commits as an applied attempt, one for each conversation.
import process from 'node:process';
import {readFound} from '../../agents/transcripts/found.js';
import {mergeTrees} from '../../git/commands/merge-tree.js';
import {anything} from '../../git/commands/refs.js';
import {currentBranch, shortBranch} from '../../git/commands/branches.js';
import {writeCommit} from '../../git/objects/batch.js';
import {readCommits} from '../../git/objects/cat-file.js';
import {statePath} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {newId} from '../../store/ids.js';
import {amendAttempt, createAttempt} from '../../store/records/append.js';
import type {EventDraft} from '../../store/records/event-data.js';
import {refName} from '../../store/refs/names.js';
import {noteLandings} from '../../store/refs/notes.js';
import {reopenStore} from '../../store/store.js';
import {withLock} from '../../system/files/lock.js';
import {describeChange, foundationsWith} from '../capture/capture.js';
import type {History} from '../capture/own-history.js';
import {findLocalAttempts} from '../conversation/lookup.js';
import {conversationAmendment, scratchPath, titleFrom} from '../conversation/record.js';
import {decidedNow} from '../locks.js';
import type {Project} from '../project.js';
import {findAgentCommit, type AgentCommit} from './agent-commit.js';

const maxPauseMs = 60 * 60 * 1000;
const maxRecordLength = 2 * 1024 * 1024;

/** Without a conversation id, only commits that follow one another closely are taken for one conversation. */
function belongsTo(attempt: Attempt, {adapter, conversation, parent, amended}: AgentCommit): boolean {
	const {agent, status, commits, endedAt, facts: {unwrapped}} = attempt;
	if (!unwrapped || agent !== adapter.name || status !== 'applied' || unwrapped.conversation !== conversation) {
		return false;
	}

	const isNextCommit = commits.at(-1) === (amended ?? parent);
	const isSoonAfter = endedAt !== undefined && Date.now() - Date.parse(endedAt) < maxPauseMs;
	return conversation !== undefined || (isNextCommit && isSoonAfter);
}

async function createUnwrappedAttempt(project: Project, made: AgentCommit): Promise<Attempt> {
	const {adapter, conversation, commit, parent} = made;
	const title = await titleFrom(project, commit.message) || adapter.name;
	const id = newId();
	const creation = {
		intent: {id: newId(), title},
		agent: adapter.name,
		command: [],
		base: parent,
		unwrapped: true,
	};
	return createAttempt(project.store, id, {
		events: [
			{type: 'created', data: creation},
			{type: 'started', data: {}},
			{type: 'ended', data: {status: 'succeeded'}},
		],
		facts: {isOwn: true, isUntitled: true, unwrapped: {conversation, part: newId()}},
	});
}

/** The attempt's code with one more commit. Other people's commits in between are left out where that is possible. */
async function extendHistory({repository}: Project, attempt: Attempt, made: AgentCommit): Promise<History> {
	const {commit, parent, amended} = made;
	const {base, head = base} = attempt;
	const headBeforeCommit = amended ?? parent;
	const history = {
		base,
		head: commit.oid,
		commits: [...attempt.commits.filter(oid => oid !== amended), commit.oid],
		foreign: [],
	};
	if (headBeforeCommit === head) {
		return history;
	}

	const [ours, before] = await readCommits(repository, [head, headBeforeCommit]);
	if (!ours || !before) {
		throw new Error(`Could not read both ${head} and ${headBeforeCommit}.`);
	}

	const merge = await mergeTrees(repository, {base: before.tree, ours: ours.tree, theirs: commit.tree});
	return merge.kind === 'clean'
		? {...history, head: await writeCommit(repository, {...commit, tree: merge.tree, parents: [head]})}
		: {...history, base: parent};
}

async function addCommit(project: Project, attempt: Attempt, made: AgentCommit): Promise<Attempt> {
	const {repository, store} = project;
	const {commit, amended} = made;
	const history = await extendHistory(project, attempt, made);
	const {base, head} = history;
	const branchRef = await currentBranch(repository);
	const branch = branchRef ? shortBranch(branchRef) : undefined;
	const amendedLandings = attempt.landings.filter(({commits}) => amended !== undefined && commits.includes(amended));
	const events: EventDraft[] = [
		...amendedLandings.map(({event}) => ({type: 'unapplied' as const, data: {event}})),
		{type: 'captured', data: await describeChange(project, attempt, history)},
		{type: 'applied', data: {head, branch, commits: [commit.oid]}},
	];
	// Each commit after the first moves the time at which the attempt ended.
	if (attempt.head) {
		events.push({type: 'ended', data: {status: 'succeeded'}});
	}

	return amendAttempt(store, attempt, {
		events,
		facts: {code: {base, head}, foundations: foundationsWith(attempt, [base]), decision: decidedNow('applied')},
		// The code gets no shared ref: the commits are the user's to push, with their branch.
		refs: [{ref: refName('code', attempt.id), to: head, from: anything}],
	});
}

async function addConversation(project: Project, attempt: Attempt, made: AgentCommit): Promise<Attempt> {
	const {adapter, conversation} = made;
	// Each reading of the conversation repeats the one before, so a record that has grown large keeps what it has.
	const recordLength = attempt.events.reduce((total, {line}) => total + line.length, 0);
	if (conversation === undefined || recordLength >= maxRecordLength) {
		return attempt;
	}

	const {unwrapped} = attempt.facts;
	if (!unwrapped) {
		throw new Error(`Attempt ${attempt.shortId} was not made in the user's checkout.`);
	}

	const {root} = project.repository;
	const run = {
		root,
		directory: root,
		scratch: scratchPath(project, attempt.id),
		environment: process.env,
		notes: adapter.notesFor?.(conversation) ?? {conversation},
		since: 0,
		output: '',
	};
	const {find} = adapter;
	const reader = find ? {...adapter, read: () => readFound(find, run, {isNamedOnly: true})} : adapter;
	const amendment = await conversationAmendment(project, attempt, {adapter: reader, run, part: unwrapped.part});
	return amendment ? amendAttempt(project.store, attempt, amendment) : attempt;
}

async function recordCommit(project: Project, made: AgentCommit): Promise<void> {
	const [found] = await findLocalAttempts(project, attempt => belongsTo(attempt, made), 1);
	const recordedCommits = found?.commits ?? [];
	// Amending a commit that is not the agent's own takes in somebody else's lines. No record beats a wrong one.
	const amendsOthersCommit = made.amended !== undefined && !recordedCommits.includes(made.amended);
	if (recordedCommits.includes(made.commit.oid) || amendsOthersCommit) {
		return;
	}

	const attempt = found ?? await createUnwrappedAttempt(project, made);
	const withCommit = await addCommit(project, attempt, made);
	const withConversation = await addConversation(project, withCommit, made);
	await noteLandings(project.repository, [withConversation]);
}

/** Records HEAD as an agent's work, if the environment says that an agent has just committed it. */
export async function recordUnwrappedCommit(project: Project): Promise<void> {
	const made = await findAgentCommit(project);
	if (!made) {
		return;
	}

	await withLock(statePath(project.repository, 'locks', 'unwrapped'), async () => {
		// Another hook may have written a record while this one waited for the lock.
		const store = await reopenStore(project.store);
		await recordCommit({...project, store}, made);
	});
}
