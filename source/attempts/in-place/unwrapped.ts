// An agent that was not started through git ait may commit straight into the user's checkout. The post-commit hook
// then records those commits as an applied attempt, one for each conversation.
import process from 'node:process';
import type {Adapter} from '../../agents/adapter.js';
import {listAdapters} from '../../agents/registry.js';
import {readReflog} from '../../git/commands/history.js';
import {mergeTrees} from '../../git/commands/merge-tree.js';
import {anything, currentBranch, shortBranch} from '../../git/commands/refs.js';
import {writeCommit} from '../../git/objects/batch.js';
import {readCommits} from '../../git/objects/cat-file.js';
import type {Commit} from '../../git/objects/formats.js';
import {statePath} from '../../git/repository.js';
import type {Attempt} from '../../store/attempt.js';
import {newId} from '../../store/ids.js';
import {amendAttempt, createAttempt} from '../../store/records/append.js';
import {refName} from '../../store/refs/names.js';
import {noteLandings} from '../../store/refs/notes.js';
import {reopenStore} from '../../store/store.js';
import {withLock} from '../../system/files/lock.js';
import {describeChange} from '../capture/capture.js';
import type {History} from '../capture/own-history.js';
import {findLocalAttempts} from '../conversation/lookup.js';
import {conversationAmendment, scratchPath, titleFrom} from '../conversation/record.js';
import {decidedNow} from '../locks.js';
import type {Project} from '../project.js';
import {findLocalFiles} from '../run/prepare-workspace.js';

type Sighting = {adapter: Adapter; conversation: string | undefined; commit: Commit; amended: string | undefined};

/** An agent started from another's shell has both markers. One that names its conversation is the better guess. */
async function recogniseAgent(project: Project) {
	const marked = listAdapters(await project.settings()).filter(({markers}) => markers.some(name => process.env[name]));
	const seen = marked.map(adapter => ({adapter, notes: {}, ...adapter.recognise?.(process.env)}));
	return seen.find(({conversation}) => conversation !== undefined) ?? seen[0];
}

/** Without a conversation id, only commits that follow one another closely are taken for one conversation. */
function holds({adapter, conversation, commit, amended}: Sighting, {agent, facts: {unwrapped}, commits, endedAt, status}: Attempt): boolean {
	const follows = commits.at(-1) === (amended ?? commit.parents[0]) && Date.now() - Date.parse(endedAt ?? '') < 3_600_000;
	return unwrapped !== undefined && agent === adapter.name && status === 'applied' && unwrapped.conversation === conversation && (conversation !== undefined || follows);
}

async function begin(project: Project, {adapter, conversation, commit}: Sighting): Promise<Attempt> {
	const title = await titleFrom(project, commit.message) || adapter.name;
	return createAttempt(project.store, newId(), {
		events: [
			{
				type: 'created', data: {
					intent: {id: newId(), title}, agent: adapter.name, command: [], base: commit.parents[0]!, unwrapped: true,
				},
			},
			{type: 'started', data: {}},
			{type: 'ended', data: {status: 'succeeded'}},
		],
		facts: {isOwn: true, isUntitled: true, unwrapped: {conversation, part: newId()}},
	});
}

/** The attempt's code with one more commit. Other people's commits in between are left out of it where that is possible. */
async function extend({repository}: Project, attempt: Attempt, {commit, amended}: Sighting): Promise<History> {
	const {base, head = base} = attempt;
	const before = amended ?? commit.parents[0]!;
	const history = {
		base, head: commit.oid, commits: [...attempt.commits.filter(oid => oid !== amended), commit.oid], foreign: [],
	};
	if (before === head) {
		return history;
	}

	const [ours, parent] = await readCommits(repository, [head, before]);
	const merge = await mergeTrees(repository, {base: parent!.tree, ours: ours!.tree, theirs: commit.tree});
	return merge.kind === 'clean'
		? {...history, head: await writeCommit(repository, {...commit, tree: merge.tree, parents: [head]})}
		: {...history, base: commit.parents[0]!};
}

async function addCommit(project: Project, attempt: Attempt, sighting: Sighting): Promise<Attempt> {
	const {repository, store} = project;
	const history = await extend(project, attempt, sighting);
	const {base, head} = history;
	const branch = await currentBranch(repository);
	const superseded = attempt.landings.filter(({commits}) => commits.includes(sighting.amended ?? ''));
	// The code gets no shared ref: the commits are the user's to push, with their branch.
	return amendAttempt(store, attempt, {
		events: [
			...superseded.map(({event}) => ({type: 'unapplied' as const, data: {event}})),
			{type: 'captured', data: await describeChange(project, attempt, history)},
			{type: 'applied', data: {head, branch: branch && shortBranch(branch), commits: [sighting.commit.oid]}},
			...(attempt.head ? [{type: 'ended' as const, data: {status: 'succeeded'}}] : []),
		],
		facts: {code: {base, head}, foundations: [...new Set([...attempt.facts.foundations ?? [], base])], decision: decidedNow('applied')},
		refs: [{ref: refName('code', attempt.id), to: head, from: anything}],
	});
}

/** The commit that was just written, unless it only carries other people's work: a merge, a pick or a rebase. */
async function newCommit({repository}: Project): Promise<Pick<Sighting, 'commit' | 'amended'> | undefined> {
	const [last, previous] = await readReflog(repository, 2);
	const [commit] = await readCommits(repository, last && /^(?:commit|commit \(amend\)|revert):/u.test(last.action) ? [last.oid] : []);
	return commit?.parents.length === 1 ? {commit, amended: last!.action.startsWith('commit (amend)') ? previous?.oid : undefined} : undefined;
}

/** Records HEAD as an agent's work, if the environment says that an agent has just committed it. */
export async function recordUnwrappedCommit(opened: Project): Promise<void> {
	const [agent, made] = await Promise.all([recogniseAgent(opened), newCommit(opened)]);
	if (!agent || !made) {
		return;
	}

	const {repository} = opened;
	await withLock(statePath(repository, 'locks', 'unwrapped'), async () => {
		const project = {...opened, store: await reopenStore(opened.store)};
		const sighting = {adapter: agent.adapter, conversation: agent.conversation, ...made};
		const [found] = await findLocalAttempts(project, attempt => holds(sighting, attempt), 1);
		// An amended commit that is not the agent's own holds somebody else's lines. Unknown beats wrong.
		if (found?.commits.includes(made.commit.oid) === true || (made.amended !== undefined && !found?.commits.includes(made.amended))) {
			return;
		}

		await findLocalFiles(project);
		const attempt = await addCommit(project, found ?? await begin(project, sighting), sighting);
		const run = {
			root: repository.root, directory: repository.root, scratch: scratchPath(project, attempt.id), environment: process.env, notes: agent.notes, since: 0, output: '',
		};
		// Each reading of the conversation repeats the one before, so a record that has grown large keeps what it has.
		const hasRoom = attempt.events.reduce((size, {line}) => size + line.length, 0) < 2 * 1024 * 1024;
		const told = hasRoom && agent.conversation !== undefined ? await conversationAmendment(project, attempt, {adapter: agent.adapter, run, part: attempt.facts.unwrapped!.part}) : undefined;
		await noteLandings(repository, [told ? await amendAttempt(project.store, attempt, told) : attempt]);
	});
}
