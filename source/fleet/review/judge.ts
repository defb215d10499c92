// Has an agent judge a change against its task, in a worktree that is thrown away.
//
//   prompt.ts    what the reviewer is asked
//   judge.ts     runs the reviewer
//   verdict.ts   reads its answer
//   loop.ts      records the review of an attempt, and sends the attempt back to be fixed
import {Buffer} from 'node:buffer';
import type {Prepared} from '../../agents/adapter.js';
import {scratchPath, digestRun} from '../../attempts/conversation/record.js';
import type {Range} from '../../attempts/diff-range.js';
import type {Project} from '../../attempts/project.js';
import {prepareConfined} from '../../attempts/run/confinement.js';
import {agentOf, userDirectory, type Invocation} from '../../attempts/run/invocation.js';
import {withSession, type Session} from '../../attempts/run/session.js';
import {watchForStop, type Limits} from '../../attempts/run/stopping.js';
import {changedEntries} from '../../git/commands/diff.js';
import {withScratchIndex, writeTree} from '../../git/commands/index-file.js';
import {loadTree} from '../../git/commands/checkout.js';
import {listUntracked} from '../../git/commands/ls-files.js';
import {setEntries} from '../../git/commands/update-index.js';
import {writeCommit} from '../../git/objects/batch.js';
import type {Checkout} from '../../git/repository.js';
import {newId} from '../../store/ids.js';
import {livePath} from '../../store/live.js';
import {shortId} from '../../store/refs/names.js';
import {makeDirectory, writeAtomically, remove} from '../../system/files/write.js';
import {findExecutable} from '../../system/process/executable.js';
import {launchPiped} from '../../system/process/launch.js';
import {endMarkedUsers} from '../../system/process/processes.js';
import {plainOutput} from '../../system/text/printable.js';
import {agentFilesAmong, isAgentFile, isConfining} from '../../workspace/agent-files.js';
import {contextPath, runMark} from '../../workspace/environment.js';
import {copyLocalFiles} from '../../workspace/local-files.js';
import {withScratchWorktree} from '../../workspace/scratch.js';
import {verifyRunner, type Runner} from '../runner.js';
import {reviewPrompt, type ChangeToReview} from './prompt.js';
import {readVerdict, unreadableVerdict, type Verdict} from './verdict.js';

export type Judging = Limits & {reviewer: Runner};

const maxOutputBytes = 200_000;
const maxLastLineLength = 2000;

/** What an agent obeys or runs on starting in a folder. */
const isObeyed = (path: string) => isAgentFile(path) || /(?:^|\/)\.(?:env|aider[^/]*)$/iu.test(path);

/**
 A commit of the change without its edits to agents' own files, so that it cannot instruct its reviewer or give it
 hooks. The prompt still shows those edits.
 */
async function commitToReview({repository}: Project, {from, to}: Range): Promise<string> {
	const changes = await changedEntries(repository, from, to);
	const originals = changes.filter(({path}) => isObeyed(path)).map(({before, path}) => ({...before, path}));
	if (originals.length === 0) {
		return to;
	}

	return withScratchIndex(repository, 'empty', async index => {
		await loadTree(index, to);
		await setEntries(index, originals);
		const message = 'Put back the agents\' own files, for a review';
		return writeCommit(repository, {tree: await writeTree(index), parents: [to], message});
	});
}

/** Resolves with the reviewer's exit code and the end of what it printed. */
async function launchReviewer(project: Project, session: Session, prepared: Prepared, prompt: string | undefined) {
	const [program = '', ...arguments_] = prepared.command;
	// The change must not supply its own reviewer, so a script is taken from the user's checkout.
	const file = findExecutable(program, userDirectory(project)) ?? program;
	const launch = {
		command: [file, ...arguments_],
		directory: session.root,
		environment: {...session.environment, AIT_PROMPT: prompt, ...prepared.environment},
		interruption: session.interruption,
	};
	let output = Buffer.alloc(0);
	const {exitCode} = await launchPiped(launch, chunk => {
		output = Buffer.concat([output, chunk]).subarray(-maxOutputBytes);
	});
	return {exitCode, output: plainOutput(output.toString())};
}

/** `ending` says how the reviewer ended, as in "was stopped". */
function verdictOfFailedReviewer(ending: string, output: string): Verdict {
	const text = output.trim();
	const lastLine = text.slice(text.lastIndexOf('\n') + 1);
	return unreadableVerdict(`The reviewer ${ending}. ${lastLine.slice(0, maxLastLineLength)}`.trim());
}

/** The reviewer is bound by the user's own settings, also by those that no commit holds. */
async function copyAgentFiles({repository}: Project, worktree: Checkout): Promise<void> {
	const files = agentFilesAmong(repository.root, await listUntracked(repository));
	copyLocalFiles(repository, worktree, files.filter(file => isConfining(file) && !file.endsWith('.env')));
}

async function askReviewer(
	project: Project,
	{id, worktree}: {id: string; worktree: Checkout},
	session: Session,
	invocation: Invocation,
): Promise<Verdict> {
	const {adapter, command, prompt} = invocation;
	const {root, environment, interruption} = session;
	const place = {
		root, directory: root, scratch: scratchPath(project, id), environment,
	};
	makeDirectory(place.scratch);
	const since = Date.now();
	const contextFile = contextPath(project.repository, id);
	const request = {...place, command, contextFile};
	const prepared: Prepared = adapter ? prepareConfined(project, adapter, worktree, request) : {command};
	const {exitCode, output} = await launchReviewer(project, session, prepared, prompt);
	await endMarkedUsers(root, runMark(id), interruption.signal !== undefined);

	const run = {
		...place, notes: prepared.notes ?? {}, since, output,
	};
	const digest = adapter ? await digestRun(project, adapter, run) : undefined;
	if (interruption.signal) {
		return verdictOfFailedReviewer('was stopped', output);
	}

	if (exitCode !== 0) {
		return verdictOfFailedReviewer(`exited with ${exitCode}`, output);
	}

	const lastAnswer = digest?.lines.findLast(line => line.kind === 'answer');
	return readVerdict(lastAnswer?.text ?? output);
}

/** No `.env` is copied into the worktree and no setup runs there, since the change may be anybody's. */
export async function judge(
	project: Project,
	change: ChangeToReview,
	{reviewer, ...limits}: Judging,
): Promise<Verdict & {agent: string}> {
	const {repository} = project;
	const invocation = await verifyRunner(project, reviewer, await reviewPrompt(repository, change));
	const id = newId();
	// A session is for an attempt, and a review is not recorded as one.
	const standInAttempt = {
		id, shortId: shortId(id), intent: {id, title: 'Review a change'}, isLive: false,
	};

	const reviewIn = async (place: Checkout) => withSession(project, standInAttempt, place.root, async session => {
		await copyAgentFiles(project, place);
		const watch = watchForStop(project, id, session, limits);
		writeAtomically(contextPath(repository, id), '');
		const verdict = await askReviewer(project, {id, worktree: place}, session, invocation).finally(watch.end);
		return {...verdict, agent: agentOf(invocation)};
	});

	try {
		const settings = await project.settings();
		const commit = await commitToReview(project, change);
		return await withScratchWorktree(repository, settings, {name: standInAttempt.shortId, commit}, reviewIn);
	} finally {
		remove(livePath(repository, id));
	}
}
